import { crosswalk } from '../engine/crosswalk.js'
import { contributor, date } from '../engine/mappers.js'
import { all, atMost, each, first, ifNone, reading } from '../engine/rules.js'
import {
  distinctTitle,
  formatName,
  joinedProse,
  MAX_SUBJECTS,
  prose,
  publicText,
  statement,
} from '../geo/mappers.js'
import { creator, publisher } from '../geo/parties.js'
import { FGDC_FORMAT } from './format.js'
import {
  bounds,
  citedDois,
  dateRange,
  issued,
  keyword,
  LINKS,
  onlineLinks,
  plainKeyword,
  presentationForm,
  published,
  series,
  singleDate,
  taxon,
} from './mappers.js'
import { contact, NAMES, originators, publishingBody } from './parties.js'

const CITATION = 'citation/citeinfo'
const KEYWORDS = ['themekey', 'placekey', 'stratkey', 'tempkey']

/** ArcGIS keeps a description of its own beside `idinfo`. It counts where that is silent. */
const ARCGIS = '/dataIdInfo'

/** FGDC's CSDGM, with its biological, shoreline and ESRI profiles. Paths start at `idinfo`. */
export const fgdc = crosswalk('fgdc', FGDC_FORMAT, {
  creators: [
    each(`${CITATION}/origin`, creator(originators)),
    // The codes are those of the originator, the principal investigator and the author.
    ifNone(
      each(
        `${ARCGIS}/idCitation/citRespParty[role/RoleCd/@value='006'|'008'|'011']`,
        creator(contact),
      ),
    ),
  ],
  titles: first([`${CITATION}/title`, `${ARCGIS}/idCitation/resTitle`], distinctTitle()),
  publisher: first(`${CITATION}/pubinfo/publish`, publisher(publishingBody)),
  publicationYear: first([`${CITATION}/pubdate`, `${ARCGIS}/idCitation/date/pubDate`], published),
  resourceType: first(`${CITATION}/geoform`, presentationForm),
  subjects: atMost(MAX_SUBJECTS, [
    each(
      KEYWORDS.map((name) => `keywords/*/${name}`),
      keyword,
    ),
    ifNone(each([`${ARCGIS}/searchKeys/keyword`, `${ARCGIS}/themeKeys/keyword`], plainKeyword)),
    each('taxonomy/keywtax/taxonkey', keyword),
    each('taxonomy/**/taxoncl', taxon),
  ]),
  contributors: [
    reading(NAMES, each('ptcontac/cntinfo', contributor('ContactPerson', contact))),
    reading(NAMES, each('/metainfo/metc/cntinfo', contributor('DataCurator', contact))),
    each(`${CITATION}/pubinfo/publish`, contributor('Distributor', publishingBody)),
    reading(NAMES, each('/distinfo/distrib/cntinfo', contributor('Distributor', contact))),
  ],
  dates: [
    first(`${CITATION}/pubdate`, issued),
    ifNone(first(`${ARCGIS}/idCitation/date/pubDate`, date('Issued'))),
    each('timeperd/timeinfo/**/sngdate', singleDate),
    each('timeperd/timeinfo/**/rngdates', dateRange),
  ],
  alternateIdentifiers: each(`${CITATION}/onlink`, onlineLinks),
  relatedIdentifiers: reading(LINKS, [
    each(`${CITATION}/lworkcit/citeinfo`, citedDois('IsPartOf')),
    each('crossref/citeinfo', citedDois('References')),
    each('/dataqual/lineage/srcinfo/srccite/citeinfo', citedDois('IsDerivedFrom')),
  ]),
  formats: each('/distinfo/stdorder/digform/digtinfo/formname', formatName),
  version: first(`${CITATION}/edition`, publicText),
  rightsList: [
    each(['useconst', 'accconst'], statement),
    ifNone(each(`${ARCGIS}/resConst/*/useLimit`, statement)),
  ],
  descriptions: [
    first(['descript/abstract', `${ARCGIS}/idAbs`], prose('Abstract')),
    all('/dataqual/lineage/procstep/procdesc', joinedProse('Methods')),
    each(`${CITATION}/serinfo`, series),
    each(['descript/purpose', 'descript/supplinf', 'datacred'], prose('Other')),
  ],
  geoLocations: [
    each('spdom/bounding', bounds('bc')),
    ifNone(first(`${ARCGIS}/dataExt/geoEle/GeoBndBox`, bounds('BL'))),
    each('spdom/descgeog', (field) => ({ geoLocationPlace: publicText(field) })),
  ],
})

import { crosswalk } from '../engine/crosswalk.js'
import { contributor, date, text } from '../engine/mappers.js'
import { all, always, atMost, each, first } from '../engine/rules.js'
import { coveredDay, coveredRange, geographicCoverage, taxon } from './coverage.js'
import { EML_FORMAT } from './format.js'
import { byRole, fundingParty, party, publisher } from './parties.js'
import {
  alternateIdentifier,
  annotation,
  award,
  cited,
  dataSource,
  funders,
  fundingNote,
  keyword,
  licensed,
  packageId,
  resourceType,
  rightsStatement,
  sizes,
  titles,
} from './resource.js'
import { described, firstText } from './text.js'

const METHODS = [
  'methods/methodStep/description',
  'methods/methodStep/subStep/description',
  'methods/sampling/studyExtent/description',
  'methods/sampling/samplingDescription',
  'methods/qualityControl/description',
  'proceduralStep/description',
]

const DATA_SOURCES = ['methods/methodStep/dataSource', 'methods/methodStep/subStep/dataSource']
const FUNDING = ['project/funding', 'project/relatedProject/funding']
const SIZES = ['dataTable', 'spatialRaster', 'spatialVector', 'otherEntity'].flatMap((entity) => [
  `${entity}/physical/objectName`,
  `${entity}/physical/size`,
])

/** EML 2.0.0 to 2.2.0, and GBIF's profile. Paths start at the dataset, or what stands in its place. */
export const eml = crosswalk('eml', EML_FORMAT, {
  creators: each('creator', party),
  titles: each('title', titles),
  publisher: first('publisher', publisher),
  publicationYear: first('pubDate', text),
  resourceType: always(resourceType),
  subjects: atMost(
    ({ settings }) => Number(settings['eml.maxSubjects']),
    [
      each('keywordSet/keyword', keyword),
      each('annotation', annotation),
      each('coverage/taxonomicCoverage/**/taxonomicClassification', taxon),
    ],
  ),
  contributors: [
    each('contact', contributor('ContactPerson', party)),
    each('metadataProvider', contributor('DataCurator', party)),
    each(['associatedParty', 'project/personnel'], byRole),
    each('publisher', contributor('Distributor', party)),
  ],
  dates: [
    first('pubDate', date('Issued')),
    each('coverage/temporalCoverage/singleDateTime', coveredDay),
    each('coverage/temporalCoverage/rangeOfDates', coveredRange),
  ],
  language: first('language', firstText),
  alternateIdentifiers: [
    each('alternateIdentifier', alternateIdentifier),
    first('/@packageId', packageId),
  ],
  relatedIdentifiers: [
    each(
      ['literatureCited', '/additionalMetadata/metadata/gbif/bibliography'],
      cited('References'),
    ),
    each('usageCitation', cited('IsCitedBy')),
    each('referencePublication', cited('IsDescribedBy')),
    each(DATA_SOURCES, dataSource),
  ],
  sizes: all(SIZES, sizes),
  version: first('version', text),
  rightsList: [
    each('licensed', licensed),
    each(['intellectualRights', 'licenseURL', 'license'], rightsStatement),
  ],
  descriptions: [
    all('abstract', described('Abstract')),
    all(METHODS, described('Methods')),
    all('purpose', described('Other')),
    each(FUNDING, fundingNote),
  ],
  geoLocations: each('coverage/geographicCoverage', geographicCoverage),
  fundingReferences: [
    each(['project/award', 'project/relatedProject/award'], award),
    each(FUNDING, funders),
    each('associatedParty', fundingParty),
  ],
})

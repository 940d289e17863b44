import { crosswalk } from '../engine/crosswalk.js'
import { contributor, date, text } from '../engine/mappers.js'
import { all, always, atMost, each, first, ifNone } from '../engine/rules.js'
import { standardLicenceAt } from '../geo/licences.js'
import {
  distinctTitle,
  formatName,
  joinedProse,
  MAX_SUBJECTS,
  prose,
  publicText,
  YEAR_IS_A_GUESS,
} from '../geo/mappers.js'
import { creator, publisher } from '../geo/parties.js'
import { ISO_FORMAT } from './format.js'
import { languageIn } from './locales.js'
import {
  association,
  boundingBox,
  citedLicence,
  constraint,
  defaultScope,
  describedPlace,
  identifier,
  keyword,
  period,
  placeName,
  scope,
  topic,
} from './mappers.js'
import { AUTHOR_ROLES, byRole, funder, parties } from './parties.js'

const anyOf = (codes: readonly string[]): string => codes.map((code) => `'${code}'`).join('|')

const CITED = 'citation/*/citedResponsibleParty/*'
const CONTACT = 'pointOfContact/*'
const IS_AUTHOR = `[role=${anyOf(AUTHOR_ROLES)}]`
/** These have paid for a work or passed it on, and stand in for its authors last of all. */
const IS_NO_AGENT = "[role!='funder'|'sponsor'|'publisher'|'distributor']"
const INCLUDED = "extent/*/geographicElement/*[extentTypeCode!='false'|'0']"

const dated = (...types: string[]): string => `citation/*/date/*[dateType=${anyOf(types)}]/date`
const standsIn = (who: string): string => `the metadata names no author, so ${who} is the creator`

/** ISO 19115 as 19139 and as 19115-3. Paths start at the first `identificationInfo/*`. */
export const iso = crosswalk('iso', ISO_FORMAT, {
  creators: [
    each(CITED + IS_AUTHOR, creator(parties)),
    ifNone(each(CONTACT + IS_AUTHOR, creator(parties))),
    ifNone(
      each([`${CITED}[role='owner']`, `${CONTACT}[role='owner']`], creator(parties)),
      standsIn('the owner'),
    ),
    ifNone(each(CITED + IS_NO_AGENT, creator(parties)), standsIn('a cited party')),
    ifNone(each(`${CITED}[role!='funder']`, creator(parties)), standsIn('a cited party')),
    ifNone(each(`${CONTACT}[role!='funder']`, creator(parties)), standsIn('the point of contact')),
    ifNone(each(`/contact/*${IS_AUTHOR}`, creator(parties)), standsIn("the record's contact")),
    ifNone(each('/contact/*', creator(parties)), standsIn("the record's contact")),
  ],
  titles: [
    first('citation/*/title', distinctTitle()),
    each('citation/*/alternateTitle', distinctTitle('AlternativeTitle')),
  ],
  publisher: first(
    [`${CITED}[role='publisher']`, `${CONTACT}[role='publisher']`],
    publisher(parties),
  ),
  publicationYear: [
    first([dated('publication'), dated('issued')], text),
    ifNone(
      first(
        [
          dated('released'),
          dated('creation'),
          "citation/*/date/*[dateType!='expiry'|'nextUpdate'|'validityExpires']/date",
        ],
        text,
      ),
      YEAR_IS_A_GUESS,
    ),
  ],
  resourceType: [
    first(['/hierarchyLevel/*', '/metadataScope/*/resourceScope/*'], scope),
    always(defaultScope),
  ],
  subjects: atMost(MAX_SUBJECTS, [
    each('descriptiveKeywords/*/keyword', keyword),
    each('topicCategory', topic),
  ]),
  contributors: [
    each([`${CITED}[role!='funder']`, `${CONTACT}[role!='funder']`], byRole),
    each('/contact/*', contributor('DataCurator', parties)),
    each('/distributionInfo/**/distributorContact/*', contributor('Distributor', parties)),
  ],
  dates: [
    each(dated('publication'), date('Issued')),
    ifNone(each(dated('issued'), date('Issued'))),
    each(dated('creation'), date('Created')),
    each(dated('revision', 'lastUpdate', 'lastRevision', 'modified'), date('Updated')),
    each(dated('released'), date('Available')),
    each('extent/*/temporalElement/*/extent/TimePeriod', period),
    each('extent/*/temporalElement/*/extent/TimeInstant/timePosition', date('Coverage')),
  ],
  language: first(
    ['language', 'defaultLocale/*/language', '/language', '/defaultLocale/*/language'],
    languageIn,
  ),
  alternateIdentifiers: each(
    [
      'citation/*/identifier/*/code',
      '/dataSetURI',
      '/fileIdentifier',
      '/metadataIdentifier/*/code',
    ],
    identifier,
  ),
  relatedIdentifiers: each(['aggregationInfo/*', 'associatedResource/*'], association),
  formats: each(
    [
      '/distributionInfo/**/MD_Format/name',
      '/distributionInfo/**/formatSpecificationCitation/*/title',
      'resourceFormat/MD_Format/name',
      'resourceFormat/*/formatSpecificationCitation/*/title',
    ],
    formatName,
  ),
  version: first('citation/*/edition', publicText),
  rightsList: [
    each(['resourceConstraints/*/reference/*', 'resourceConstraints/MD_Commons'], citedLicence),
    each(
      ['resourceConstraints/*/useLimitation', 'resourceConstraints/*/otherConstraints'],
      constraint,
    ),
    each('resourceConstraints/@xlink:href', (link) => standardLicenceAt(link.text)),
  ],
  descriptions: [
    each('abstract', prose('Abstract')),
    each(
      [
        '/dataQualityInfo/DQ_DataQuality/lineage/LI_Lineage/statement',
        '/resourceLineage/*/statement',
      ],
      prose('Methods'),
    ),
    each('purpose', prose('Other')),
    all('credit', joinedProse('Other')),
  ],
  geoLocations: [
    each(`${INCLUDED}[westBoundLongitude]`, boundingBox),
    each(`${INCLUDED}/geographicIdentifier/*/code`, placeName),
    ifNone(each('extent/*/description', describedPlace)),
  ],
  fundingReferences: each([`${CITED}[role='funder']`, `${CONTACT}[role='funder']`], funder),
})

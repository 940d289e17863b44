import { crosswalk } from '../engine/crosswalk.js'
import { contributor, date, description, rights, text } from '../engine/mappers.js'
import {
  all,
  always,
  each,
  first,
  ifNone,
  type Mapper,
  otherwise,
  type Rule,
} from '../engine/rules.js'
import { container } from './container.js'
import {
  acceptedDate,
  availableDate,
  dateOfIssue,
  embargoEnd,
  firstOfSeveralYears,
  firstYearNamed,
  guessedYear,
  pastDate,
  plainDates,
  yearOfPlainDates,
} from './dates.js'
import {
  abstract,
  describedFunders,
  funders,
  fundingNote,
  grant,
  plainDescription,
  statesNoRights,
} from './descriptions.js'
import { FIELDS } from './field-names.js'
import { DUBLIN_CORE_FORMAT } from './fields.js'
import { citedWorks, identifier, identifierAsLink, relation, serial, source } from './links.js'
import {
  coveredDates,
  extent,
  firstLanguage,
  mainTitle,
  mediaFormat,
  namedPeriod,
  place,
  qualifiedTitle,
  subjects,
} from './mappers.js'
import {
  contributingAuthor,
  editorsAsCreators,
  institution,
  organisation,
  otherContributor,
  party,
  publisher,
  unknownCreator,
} from './parties.js'
import { isPrivateLink } from './private-links.js'
import { knownType, noType, thesis, typeBySeries, unknownType } from './types.js'

const OTHER_DATES = ['available', 'copyright', 'accepted', 'created', 'submitted'].map(
  (kind) => `dc.date.${kind}`,
)
const LAST_DATES = ['dc.date.accessioned', 'dc.date.updated', 'dc.date.valid']

/** Of the fields at a path, in the item's own order, those that have one of these names. */
function listed<T>(path: string, names: readonly string[], map: Mapper<T>): Rule<T> {
  const allowed = new Set(names)
  return each(path, (field, context) => (allowed.has(field.name) ? map(field, context) : undefined))
}

/**
 * DSpace's DIM, `xoai`, REST items and Simple Archive Format, `oai_dc`, and fields as an object.
 * A `dcterms` field goes by the name of its `dc` equivalent.
 */
export const dublinCore = crosswalk('dublin-core', DUBLIN_CORE_FORMAT, {
  creators: [
    each(FIELDS.authors, party),
    each(FIELDS.corporateAuthors, organisation),
    each('dc.contributor', contributingAuthor),
    all(FIELDS.editors, editorsAsCreators),
    all('dc.contributor', editorsAsCreators),
    ifNone(first(FIELDS.authors, unknownCreator)),
  ],
  titles: [each('dc.title', mainTitle), listed('dc.title.*', FIELDS.otherTitles, qualifiedTitle)],
  publisher: first(FIELDS.publisher, publisher),
  publicationYear: [
    first('dc.date.issued', dateOfIssue),
    first('dc.date.issued', firstYearNamed),
    all('dc.date', yearOfPlainDates),
    first(OTHER_DATES, guessedYear('day')),
    first(['dc.date', 'dc.date.copyright', 'dc.date.created'], firstOfSeveralYears),
    first(['dc.date', ...OTHER_DATES, ...LAST_DATES], guessedYear('timestamp')),
    first(LAST_DATES, guessedYear('day')),
  ],
  resourceType: [
    all(FIELDS.types, knownType),
    first(FIELDS.degrees, thesis),
    always(typeBySeries),
    first('dc.type', unknownType),
    otherwise(noType),
  ],
  subjects: [
    listed('dc.subject.*', FIELDS.subjects, subjects),
    each(['dc.coverage.temporal', 'dc.coverage'], namedPeriod),
  ],
  contributors: [
    each(FIELDS.editors, contributor('Editor', party)),
    each(FIELDS.advisors, contributor('RelatedPerson', party)),
    each(FIELDS.supervisors, contributor('Supervisor', party)),
    each(FIELDS.translators, contributor('Translator', party)),
    each(FIELDS.otherContributors, otherContributor),
    each(FIELDS.rightsHolders, contributor('RightsHolder', party)),
    each(FIELDS.grantors, contributor('Sponsor', organisation)),
    always(institution('DataManager', 'dataManager')),
    always(institution('HostingInstitution', 'hostingInstitution')),
  ],
  dates: [
    each('dc.date.issued', pastDate('Issued')),
    each(['dc.date.accessioned', 'dc.date.accepted'], acceptedDate),
    each('dc.date.available', availableDate),
    each(FIELDS.embargoEnds, embargoEnd),
    each('dc.date.copyright', pastDate('Copyrighted')),
    each('dc.date.created', pastDate('Created')),
    each('dc.date.submitted', pastDate('Submitted')),
    each('dc.date.updated', pastDate('Updated')),
    each('dc.date.valid', date('Valid')),
    all('dc.date', plainDates),
    each(['dc.coverage.temporal', 'dc.coverage'], coveredDates),
  ],
  language: first(FIELDS.languages, firstLanguage),
  alternateIdentifiers: listed('dc.identifier.*', FIELDS.identifiers, identifier),
  relatedIdentifiers: [
    listed('dc.identifier.*', FIELDS.identifiers, identifierAsLink),
    each(FIELDS.issns, serial),
    listed('dc.relation.*', FIELDS.relations, relation),
    each(FIELDS.sources, source),
    each(FIELDS.citedWorks, citedWorks),
  ],
  sizes: [each(FIELDS.sizes, text), each('dc.format', extent)],
  formats: each(FIELDS.formats, mediaFormat),
  version: first(FIELDS.version, text),
  rightsList: each(FIELDS.rights, (field, { warn }) =>
    isPrivateLink(field.ownText, warn) || statesNoRights(field) ? undefined : rights(field),
  ),
  descriptions: [
    each(FIELDS.abstracts, abstract),
    each('dc.description', plainDescription('Abstract')),
    each('dc.description.tableofcontents', description('TableOfContents')),
    each('dc.relation.ispartofseries', description('SeriesInformation')),
    each('dc.description', plainDescription('Other')),
    each(FIELDS.funders, fundingNote),
  ],
  geoLocations: each(['dc.coverage.spatial', 'dc.coverage'], place),
  fundingReferences: [
    each(FIELDS.funders, funders),
    each(FIELDS.grants, grant),
    each('dc.description', describedFunders),
  ],
  relatedItems: always(container),
})

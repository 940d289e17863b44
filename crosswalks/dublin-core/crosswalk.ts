import { crosswalk } from '../engine/crosswalk.js'
import {
  contributor,
  date,
  description,
  flatName,
  related,
  text,
  title,
} from '../engine/mappers.js'
import { always, each, first, otherwise } from '../engine/rules.js'
import { DUBLIN_CORE_FORMAT } from './fields.js'
import {
  citedWorks,
  coveredDates,
  funder,
  identifier,
  institution,
  mediaFormat,
  namedPeriod,
  place,
  qualifiedSubject,
  qualifiedTitle,
  relation,
  mergedRights,
  sponsorshipNote,
} from './mappers.js'
import { knownType, noType, unknownType } from './types.js'

const DATES_OF_PUBLICATION = ['dc.date.issued', 'dc.date.available', 'dc.date', 'dc.date.*']

/**
 * DSpace's DIM and Simple Archive Format, `oai_dc`, and fields as an object.
 * A `dcterms` field goes by the name of its `dc` equivalent.
 */
export const dublinCore = crosswalk('dublin-core', DUBLIN_CORE_FORMAT, {
  creators: each(['dc.contributor.author', 'dc.creator'], flatName),
  titles: [each('dc.title', title()), each('dc.title.*', qualifiedTitle)],
  publisher: first('dc.publisher', (field) => ({ name: field.text })),
  publicationYear: first(DATES_OF_PUBLICATION, text),
  resourceType: [first('dc.type', knownType), first('dc.type', unknownType), otherwise(noType)],
  subjects: [each('dc.subject.*', qualifiedSubject), each('dc.coverage.temporal', namedPeriod)],
  contributors: [
    each('dc.contributor.editor', contributor('Editor')),
    each('dc.contributor.advisor', contributor('RelatedPerson')),
    each(
      ['dc.contributor', 'dc.contributor.illustrator', 'dc.contributor.other'],
      contributor('Other'),
    ),
    each('dc.rights.holder', contributor('RightsHolder')),
    always(institution('DataManager', 'dataManager')),
    always(institution('HostingInstitution', 'hostingInstitution')),
  ],
  dates: [
    each('dc.date.issued', date('Issued')),
    each(['dc.date.accessioned', 'dc.date.accepted'], date('Accepted')),
    each('dc.date.available', date('Available')),
    each('dc.date.copyright', date('Copyrighted')),
    each('dc.date.created', date('Created')),
    each('dc.date.submitted', date('Submitted')),
    each('dc.date.updated', date('Updated')),
    each('dc.date.valid', date('Valid')),
    each('dc.date', date('Other')),
    each(['dc.coverage.temporal', 'dc.coverage'], coveredDates),
  ],
  language: first(['dc.language.iso', 'dc.language.rfc3066', 'dc.language'], text),
  alternateIdentifiers: each('dc.identifier.*', identifier),
  relatedIdentifiers: [
    each('dc.relation.*', relation),
    each(['dc.source', 'dc.source.uri'], related('IsDerivedFrom')),
    each('dc.identifier.citedreference', citedWorks),
  ],
  sizes: each('dc.format.extent', text),
  formats: each('dc.format.*', mediaFormat),
  version: first('dc.description.version', text),
  rightsList: each(['dc.rights', 'dc.rights.*'], mergedRights),
  descriptions: [
    each('dc.description.abstract', description('Abstract')),
    each('dc.description.tableofcontents', description('TableOfContents')),
    each('dc.relation.ispartofseries', description('SeriesInformation')),
    each('dc.description', description('Other')),
    each('dc.description.sponsorship', sponsorshipNote),
  ],
  geoLocations: each(['dc.coverage.spatial', 'dc.coverage'], place),
  fundingReferences: each('dc.description.sponsorship', funder),
})

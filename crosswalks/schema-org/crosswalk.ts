import { crosswalk } from '../engine/crosswalk.js'
import { contributor, date, text } from '../engine/mappers.js'
import { atMost, each, first, ifNone } from '../engine/rules.js'
import {
  distinctTitle,
  MAX_SUBJECTS,
  prose,
  publicText,
  statement,
  YEAR_IS_A_GUESS,
} from '../geo/mappers.js'
import { publisher } from '../geo/parties.js'
import { SCHEMA_ORG_FORMAT } from './format.js'
import {
  coverage,
  description,
  format,
  identifier,
  ifText,
  keywords,
  language,
  licence,
  link,
  ownDoi,
  standardLicence,
  statedType,
  technique,
  workType,
} from './mappers.js'
import { byRole, funder, fundingNote, grant, party } from './parties.js'
import { geometry, place } from './places.js'

/** A schema.org Dataset in JSON-LD. Paths start at the Dataset, and its keys have no prefix. */
export const schemaOrg = crosswalk('schema-org', SCHEMA_ORG_FORMAT, {
  creators: [each('creator', party), ifNone(each('author', party))],
  titles: [
    each('name', ifText(distinctTitle())),
    ifNone(first('headline', ifText(distinctTitle()))),
    each('alternateName', ifText(distinctTitle('AlternativeTitle'))),
  ],
  publisher: first('publisher', publisher(party)),
  publicationYear: [
    first('datePublished', text),
    ifNone(first('dateCreated', text), YEAR_IS_A_GUESS),
  ],
  resourceType: [
    first("@type[.='Dataset']", workType),
    first('additionalType', statedType),
    first('@type', workType),
  ],
  subjects: atMost(MAX_SUBJECTS, each('keywords', keywords)),
  contributors: [
    each('contributor', byRole),
    each('editor', contributor('Editor', party)),
    each('translator', contributor('Translator', party)),
    each('copyrightHolder', contributor('RightsHolder', party)),
    each('publisher', contributor('Distributor', party)),
    each('provider', contributor('HostingInstitution', party)),
  ],
  dates: [
    first('datePublished', date('Issued')),
    first('dateCreated', date('Created')),
    first('dateModified', date('Updated')),
    each('temporalCoverage', coverage),
  ],
  language: first('inLanguage', language),
  alternateIdentifiers: [each('identifier', identifier), each(['@id', 'url'], ownDoi)],
  relatedIdentifiers: [
    each('sameAs', link('IsIdenticalTo')),
    each('isPartOf', link('IsPartOf')),
    each('hasPart', link('HasPart')),
    each('citation', link('References')),
    each(['isBasedOn', 'prov:wasDerivedFrom'], link('IsDerivedFrom')),
    each('prov:wasRevisionOf', link('IsNewVersionOf')),
  ],
  formats: each(
    ['distribution/encodingFormat', 'distribution/fileFormat', 'encodingFormat'],
    format,
  ),
  version: first('version', ifText(publicText)),
  rightsList: [
    each('license', licence),
    ifNone(each('publishingPrinciples', standardLicence)),
    each('conditionsOfAccess', ifText(statement)),
  ],
  descriptions: [
    each('description', ifText(description)),
    ifNone(each('abstract', ifText(prose('Abstract')))),
    each('measurementTechnique', technique),
    each('funding', fundingNote),
  ],
  geoLocations: [
    each('spatialCoverage', place),
    ifNone(each('"geosparql:hasGeometry"/"geosparql:asWKT"', geometry)),
  ],
  fundingReferences: [each(['funding', '"@reverse"/fundedItem'], grant), each('funder', funder)],
})

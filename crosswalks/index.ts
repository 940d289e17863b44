// Converting
export { convert, type Conversion, type ConvertOptions } from './convert.js'
export { loadSource, type LoadedSource, type LoadOptions, type Source } from './load.js'
export { CrosswalkError, type CrosswalkErrorCode } from './error.js'
export { formatClass, isClaimed, isResourceMap, type FormatClass } from './formats.js'
export { toDataCiteJson } from './writers/datacite-json.js'
export type { Explanation } from './engine/explain.js'
export type { Notice, Severity } from './notices.js'
export type { Link } from './every-object.js'
export type { AccessRule, RepositoryObject } from './object.js'
export type { Doi } from './doi.js'
export type { CrosswalkSettings } from './settings.js'
export type { Limits } from './source/limits.js'

// The built-in crosswalks
export { datacite } from './datacite/crosswalk.js'
export { dublinCore } from './dublin-core/crosswalk.js'
export { eml } from './eml/crosswalk.js'
export { neotoma } from './neotoma/crosswalk.js'

// Writing or extending one
export { crosswalk, type Crosswalk, type SourceFormat } from './engine/crosswalk.js'
export { all, always, atMost, each, first, otherwise } from './engine/rules.js'
export type { Context, Mapper, Rule, Rules, ValueOf } from './engine/rules.js'
export {
  contributor,
  date,
  description,
  flatName,
  related,
  rights,
  subject,
  text,
  title,
} from './engine/mappers.js'
export { party as emlParty } from './eml/parties.js'
export { lookup } from './values/lookup.js'
export { readOrcid } from './values/name-identifiers.js'
export { personalName } from './values/names.js'
export type { Field } from './source/field.js'

// The record
export type {
  Affiliation,
  AlternateIdentifier,
  Box,
  Contributor,
  Creator,
  DataCiteRecord,
  Description,
  FundingReference,
  GeoLocation,
  NameIdentifier,
  Point,
  Polygon,
  Property,
  Publisher,
  RelatedIdentifier,
  RelatedItem,
  ResourceDate,
  ResourceType,
  Rights,
  Subject,
  Title,
} from './record/record.js'
export type {
  ContributorType,
  DateType,
  DescriptionType,
  RelatedIdentifierType,
  RelationType,
  ResourceTypeGeneral,
  TitleType,
} from './record/vocabularies.js'

// DataONE's own documents
export { readResourceMap, type ResourceMap } from './dataone/resource-map.js'
export { readSystemMetadata, type SystemMetadata } from './dataone/system-metadata.js'

import type { Doi } from '../doi.js'
import type {
  ContributorType,
  DateType,
  DescriptionType,
  FunderIdentifierType,
  NameType,
  NumberType,
  RelatedIdentifierType,
  RelationType,
  ResourceTypeGeneral,
  TitleType,
} from './vocabularies.js'

// The names are those of DataCite's JSON, so its documentation serves for these types too.

export interface NameIdentifier {
  nameIdentifier: string
  nameIdentifierScheme: string
  schemeUri?: string
}

export interface Affiliation {
  name: string
  affiliationIdentifier?: string
  affiliationIdentifierScheme?: string
  schemeUri?: string
}

export interface Name {
  name: string
  nameType?: NameType
  lang?: string
  givenName?: string
  familyName?: string
}

export interface Creator extends Name {
  nameIdentifiers?: NameIdentifier[]
  affiliation?: Affiliation[]
}

export interface Contributor extends Creator {
  contributorType: ContributorType
}

export interface Title {
  title: string
  titleType?: TitleType
  lang?: string
}

export interface Publisher {
  name: string
  publisherIdentifier?: string
  publisherIdentifierScheme?: string
  schemeUri?: string
  lang?: string
}

export interface ResourceType {
  resourceTypeGeneral: ResourceTypeGeneral
  resourceType?: string
}

export interface Subject {
  subject: string
  subjectScheme?: string
  schemeUri?: string
  valueUri?: string
  classificationCode?: string
  lang?: string
}

export interface ResourceDate {
  /** ISO 8601: a year, month, day or timestamp, or a range of two around a slash. */
  date: string
  dateType: DateType
  dateInformation?: string
}

export interface AlternateIdentifier {
  alternateIdentifier: string
  alternateIdentifierType: string
}

export interface MetadataScheme {
  relatedMetadataScheme?: string
  schemeUri?: string
  schemeType?: string
}

export interface RelatedIdentifier extends MetadataScheme {
  relatedIdentifier: string
  relatedIdentifierType: RelatedIdentifierType
  relationType: RelationType
  resourceTypeGeneral?: ResourceTypeGeneral
}

export interface Rights {
  rights?: string
  rightsUri?: string
  rightsIdentifier?: string
  rightsIdentifierScheme?: string
  schemeUri?: string
  lang?: string
}

export interface Description {
  /** Plain text, with a blank line between paragraphs. */
  description: string
  descriptionType: DescriptionType
  lang?: string
}

export interface Point {
  pointLongitude: number
  pointLatitude: number
}

/** West exceeds east where the box crosses the antimeridian. */
export interface Box {
  westBoundLongitude: number
  eastBoundLongitude: number
  southBoundLatitude: number
  northBoundLatitude: number
}

export interface Polygon {
  /** At least four; the last repeats the first. */
  polygonPoints: Point[]
  inPolygonPoint?: Point
}

export interface GeoLocation {
  geoLocationPlace?: string
  geoLocationPoint?: Point
  geoLocationBox?: Box
  geoLocationPolygons?: Polygon[]
}

export interface FundingReference {
  funderName: string
  funderIdentifier?: string
  funderIdentifierType?: FunderIdentifierType
  schemeUri?: string
  awardNumber?: string
  awardUri?: string
  awardTitle?: string
}

export interface RelatedItemIdentifier extends MetadataScheme {
  relatedItemIdentifier: string
  relatedItemIdentifierType?: RelatedIdentifierType
}

export interface RelatedItem {
  relatedItemType: ResourceTypeGeneral
  relationType: RelationType
  relatedItemIdentifier?: RelatedItemIdentifier
  creators?: Name[]
  titles?: Title[]
  publicationYear?: number
  volume?: string
  issue?: string
  number?: string
  numberType?: NumberType
  firstPage?: string
  lastPage?: string
  publisher?: string
  edition?: string
  contributors?: (Name & { contributorType: ContributorType })[]
}

/** A valid DataCite 4.6 record. A list with nothing in it is empty, never absent. */
export interface DataCiteRecord {
  doi: Doi
  creators: Creator[]
  titles: Title[]
  publisher: Publisher
  publicationYear: number
  resourceType: ResourceType
  subjects: Subject[]
  contributors: Contributor[]
  dates: ResourceDate[]
  language?: string
  alternateIdentifiers: AlternateIdentifier[]
  relatedIdentifiers: RelatedIdentifier[]
  sizes: string[]
  formats: string[]
  version?: string
  rightsList: Rights[]
  descriptions: Description[]
  geoLocations: GeoLocation[]
  fundingReferences: FundingReference[]
  relatedItems: RelatedItem[]
}

/** What a crosswalk can have rules for. The DOI is handed to it. */
export type Property = Exclude<keyof DataCiteRecord, 'doi'>

type Single = 'publisher' | 'publicationYear' | 'resourceType' | 'language' | 'version'

/** A record that may still lack what DataCite requires. */
export type PartialRecord = Omit<DataCiteRecord, 'doi' | Single> &
  Partial<Pick<DataCiteRecord, 'doi' | Single>>

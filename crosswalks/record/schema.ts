import * as kinds from './kinds.js'
import type * as model from './record.js'
import * as lists from './vocabularies.js'

/** One part of a record. This table drives the validator, the writer and the DataCite reader. */
export interface Slot {
  /** Its place in the XML: `.`, `@attribute`, `child`, `child/@attribute` or `wrapper/child`. */
  at: string
  holds: kinds.Kind | Shape
  /** It is a list, of at least this many. */
  atLeast?: number
  /** Without it the whole value is `blank`, and absent, or `incomplete`, and warned of. */
  ifMissing?: 'blank' | 'incomplete'
  /** It cannot be written without this other part. */
  needs?: string
}

export interface Shape {
  slots: readonly (Slot & { key: string })[]
  /** The slots that need another. */
  dependent: Shape['slots']
}

type Slots<T> = { [Key in keyof T]-?: Slot }

function shape<T>(slots: Slots<T>): Shape {
  // Every slot gets every field, in one order, which lets V8 keep the validator's loop fast.
  const uniform = Object.entries<Slot>(slots).map(
    ([key, { at, holds, atLeast, ifMissing, needs }]) => ({
      key,
      at,
      holds,
      atLeast,
      ifMissing,
      needs,
    }),
  )
  return {
    slots: uniform,
    dependent: uniform.filter(({ needs }) => needs),
  }
}

type Holds = Slot['holds']
const optional = (at: string, holds: Holds = kinds.text): Slot => ({ at, holds })
const main = (at: string, holds: Holds = kinds.text): Slot => ({ at, holds, ifMissing: 'blank' })
const required = (at: string, holds: Holds = kinds.text): Slot => ({
  at,
  holds,
  ifMissing: 'incomplete',
})
const list = (at: string, holds: Holds = kinds.text): Slot => ({ at, holds, atLeast: 0 })
const dependsOn = (needs: string, slot: Slot): Slot => ({ ...slot, needs })

const lang = optional('@xml:lang', kinds.languageTag)
const schemeUri = optional('@schemeURI', kinds.uri)
const generalType = kinds.oneOf('resourceTypeGeneral', lists.RESOURCE_TYPES)
const identifierType = kinds.oneOf('relatedIdentifierType', lists.RELATED_IDENTIFIER_TYPES)
const relationType = required('@relationType', kinds.oneOf('relationType', lists.RELATION_TYPES))
const contributorType = required(
  '@contributorType',
  kinds.oneOf('contributorType', lists.CONTRIBUTOR_TYPES),
)

const name = (element: string): Slots<model.Name> => ({
  name: main(element, kinds.name),
  nameType: optional(`${element}/@nameType`, kinds.oneOf('nameType', lists.NAME_TYPES)),
  lang: optional(`${element}/@xml:lang`, kinds.languageTag),
  givenName: optional('givenName', kinds.namePart),
  familyName: optional('familyName', kinds.namePart),
})

const nameIdentifier = shape<model.NameIdentifier>({
  nameIdentifier: main('.', kinds.name),
  nameIdentifierScheme: required('@nameIdentifierScheme'),
  schemeUri,
})

const affiliation = shape<model.Affiliation>({
  name: main('.', kinds.name),
  affiliationIdentifier: optional('@affiliationIdentifier'),
  affiliationIdentifierScheme: optional('@affiliationIdentifierScheme'),
  schemeUri,
})

const party = (element: string): Slots<model.Creator> => ({
  ...name(element),
  nameIdentifiers: list('nameIdentifier', nameIdentifier),
  affiliation: list('affiliation', affiliation),
})

const title = shape<model.Title>({
  title: main('.', kinds.title),
  lang,
  titleType: optional('@titleType', kinds.oneOf('titleType', lists.TITLE_TYPES)),
})

const publisher = shape<model.Publisher>({
  name: main('.', kinds.name),
  lang,
  publisherIdentifier: optional('@publisherIdentifier'),
  publisherIdentifierScheme: optional('@publisherIdentifierScheme'),
  schemeUri,
})

const resourceType = shape<model.ResourceType>({
  resourceTypeGeneral: required('@resourceTypeGeneral', generalType),
  resourceType: optional('.', kinds.line),
})

const subject = shape<model.Subject>({
  subject: main('.', kinds.line),
  lang,
  subjectScheme: optional('@subjectScheme'),
  schemeUri,
  valueUri: optional('@valueURI', kinds.uri),
  classificationCode: optional('@classificationCode', kinds.uri),
})

const date = shape<model.ResourceDate>({
  date: main('.', kinds.date),
  dateType: required('@dateType', kinds.oneOf('dateType', lists.DATE_TYPES)),
  dateInformation: optional('@dateInformation', kinds.line),
})

const alternateIdentifier = shape<model.AlternateIdentifier>({
  alternateIdentifier: main('.'),
  alternateIdentifierType: required('@alternateIdentifierType'),
})

const metadataScheme: Slots<model.MetadataScheme> = {
  relatedMetadataScheme: optional('@relatedMetadataScheme'),
  schemeUri,
  schemeType: optional('@schemeType'),
}

const relatedIdentifier = shape<model.RelatedIdentifier>({
  relatedIdentifier: main('.'),
  relatedIdentifierType: required('@relatedIdentifierType', identifierType),
  relationType,
  resourceTypeGeneral: optional('@resourceTypeGeneral', generalType),
  ...metadataScheme,
})

const rights = shape<model.Rights>({
  rights: optional('.', kinds.truncatedTo(2000, kinds.paragraphs)),
  rightsUri: optional('@rightsURI', kinds.uri),
  rightsIdentifier: optional('@rightsIdentifier'),
  rightsIdentifierScheme: optional('@rightsIdentifierScheme'),
  schemeUri,
  lang,
})

const description = shape<model.Description>({
  description: main('.', kinds.paragraphs),
  lang,
  descriptionType: required(
    '@descriptionType',
    kinds.oneOf('descriptionType', lists.DESCRIPTION_TYPES),
  ),
})

const point = shape<model.Point>({
  pointLongitude: required('pointLongitude', kinds.longitude),
  pointLatitude: required('pointLatitude', kinds.latitude),
})

const box = shape<model.Box>({
  westBoundLongitude: required('westBoundLongitude', kinds.longitude),
  eastBoundLongitude: required('eastBoundLongitude', kinds.longitude),
  southBoundLatitude: required('southBoundLatitude', kinds.latitude),
  northBoundLatitude: required('northBoundLatitude', kinds.latitude),
})

const polygon = shape<model.Polygon>({
  polygonPoints: { ...required('polygonPoint', point), atLeast: 4 },
  inPolygonPoint: optional('inPolygonPoint', point),
})

const geoLocation = shape<model.GeoLocation>({
  geoLocationPlace: optional('geoLocationPlace', kinds.line),
  geoLocationPoint: optional('geoLocationPoint', point),
  geoLocationBox: optional('geoLocationBox', box),
  geoLocationPolygons: list('geoLocationPolygon', polygon),
})

const funderType = kinds.oneOf('funderIdentifierType', lists.FUNDER_IDENTIFIER_TYPES)

const fundingReference = shape<model.FundingReference>({
  funderName: required('funderName', kinds.name),
  funderIdentifier: dependsOn('funderIdentifierType', optional('funderIdentifier')),
  funderIdentifierType: dependsOn(
    'funderIdentifier',
    optional('funderIdentifier/@funderIdentifierType', funderType),
  ),
  schemeUri: dependsOn('funderIdentifier', optional('funderIdentifier/@schemeURI', kinds.uri)),
  awardNumber: optional('awardNumber'),
  awardUri: optional('awardNumber/@awardURI', kinds.uri),
  awardTitle: optional('awardTitle', kinds.line),
})

const relatedItemIdentifier = shape<model.RelatedItemIdentifier>({
  relatedItemIdentifier: main('.'),
  relatedItemIdentifierType: optional('@relatedItemIdentifierType', identifierType),
  ...metadataScheme,
})

const relatedItem = shape<model.RelatedItem>({
  relatedItemType: required('@relatedItemType', generalType),
  relationType,
  relatedItemIdentifier: optional('relatedItemIdentifier', relatedItemIdentifier),
  creators: list('creators/creator', shape(name('creatorName'))),
  titles: list('titles/title', title),
  publicationYear: optional('publicationYear', kinds.year),
  volume: optional('volume'),
  issue: optional('issue'),
  number: optional('number'),
  numberType: optional('number/@numberType', kinds.oneOf('numberType', lists.NUMBER_TYPES)),
  firstPage: optional('firstPage'),
  lastPage: optional('lastPage'),
  publisher: optional('publisher', kinds.name),
  edition: optional('edition'),
  contributors: list(
    'contributors/contributor',
    shape({ ...name('contributorName'), contributorType }),
  ),
})

export const PROPERTIES: Readonly<Record<model.Property, Slot>> = {
  creators: list('creators/creator', shape(party('creatorName'))),
  titles: list('titles/title', title),
  publisher: optional('publisher', publisher),
  publicationYear: optional('publicationYear', kinds.year),
  resourceType: optional('resourceType', resourceType),
  subjects: list('subjects/subject', subject),
  contributors: list(
    'contributors/contributor',
    shape({ ...party('contributorName'), contributorType }),
  ),
  dates: list('dates/date', date),
  language: optional('language', kinds.language),
  alternateIdentifiers: list('alternateIdentifiers/alternateIdentifier', alternateIdentifier),
  relatedIdentifiers: list('relatedIdentifiers/relatedIdentifier', relatedIdentifier),
  sizes: list('sizes/size', kinds.line),
  formats: list('formats/format', kinds.line),
  version: optional('version', kinds.truncatedTo(191, kinds.text)),
  rightsList: list('rightsList/rights', rights),
  descriptions: list('descriptions/description', description),
  geoLocations: list('geoLocations/geoLocation', geoLocation),
  fundingReferences: list('fundingReferences/fundingReference', fundingReference),
  relatedItems: list('relatedItems/relatedItem', relatedItem),
}

export const PROPERTY_NAMES = Object.keys(PROPERTIES) as model.Property[]

export const RESOURCE = shape(PROPERTIES)

export function emptyRecord(): model.PartialRecord {
  return {
    creators: [],
    titles: [],
    subjects: [],
    contributors: [],
    dates: [],
    alternateIdentifiers: [],
    relatedIdentifiers: [],
    sizes: [],
    formats: [],
    rightsList: [],
    descriptions: [],
    geoLocations: [],
    fundingReferences: [],
    relatedItems: [],
  }
}

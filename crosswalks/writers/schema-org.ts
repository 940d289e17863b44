import { resolverUrl } from '../doi.js'
import type { Creator, DataCiteRecord, GeoLocation } from '../record/record.js'
import type { RelationType } from '../record/vocabularies.js'
import { GENERAL_TYPES } from '../schema-org/types.js'
import {
  abstractOf,
  keywordsOf,
  licenceUrlsOf,
  profileOf,
  titleOf,
  urlOfRelated,
} from './record-values.js'
import { kindOf } from './resource-types.js'

const unlessEmpty = <Item>(items: Item[]): Item[] | undefined =>
  items.length > 0 ? items : undefined

export interface Download {
  url: string
  name?: string
}

export function toSchemaOrg(record: DataCiteRecord, url?: string, files: Download[] = []): object {
  const type = kindOf(record).schemaOrg
  const general = record.resourceType.resourceTypeGeneral
  const related = (...relations: RelationType[]): string[] | undefined =>
    unlessEmpty(
      record.relatedIdentifiers
        .filter(({ relationType }) => relations.includes(relationType))
        .flatMap((each) => urlOfRelated(each) ?? []),
    )
  const covered = record.dates.filter(({ dateType }) => /Coverage|Collected/.test(dateType))
  const downloads = files.map(({ url: contentUrl, name }) => ({
    '@type': 'DataDownload',
    contentUrl,
    name,
  }))
  return {
    '@context': 'https://schema.org',
    '@type': type,
    additionalType: GENERAL_TYPES.get(type) === general ? undefined : general,
    '@id': resolverUrl(record.doi),
    identifier: resolverUrl(record.doi),
    url,
    name: titleOf(record).title,
    description: (abstractOf(record) ?? record.descriptions[0])?.description,
    creator: record.creators.map(agent),
    publisher: { '@type': 'Organization', name: record.publisher.name },
    datePublished: String(record.publicationYear),
    version: record.version,
    inLanguage: record.language,
    keywords: unlessEmpty(keywordsOf(record)),
    license: unlessEmpty(licenceUrlsOf(record)),
    temporalCoverage: unlessEmpty(covered.map(({ date }) => date)),
    spatialCoverage: unlessEmpty(record.geoLocations.map(place)),
    funder: unlessEmpty(
      record.fundingReferences.map(({ funderName: name }) => ({ '@type': 'Organization', name })),
    ),
    isPartOf: related('IsPartOf'),
    isBasedOn: related('IsNewVersionOf', 'IsDerivedFrom'),
    citation: related('Cites', 'References', 'IsDocumentedBy', 'IsSupplementTo'),
    [type === 'Dataset' ? 'distribution' : 'encoding']: unlessEmpty(downloads),
  }
}

function agent(creator: Creator): object {
  const { name, nameType, givenName, familyName, affiliation = [] } = creator
  const named = { '@id': profileOf(creator), name }
  if (nameType === 'Organizational') return { '@type': 'Organization', ...named }
  const employers = affiliation.map(({ name }) => ({ '@type': 'Organization', name }))
  const affiliated = { ...named, affiliation: unlessEmpty(employers) }
  const hasOrcid = creator.nameIdentifiers?.some((each) => each.nameIdentifierScheme === 'ORCID')
  // A name that may be anybody's gets no type.
  if (!nameType && !givenName && !familyName && !hasOrcid) return affiliated
  // Readers make `Family, Given` of the parts, so those go only with a name that is cited so.
  const parts =
    name === familyName || name.startsWith(`${familyName},`) ? { givenName, familyName } : {}
  return { '@type': 'Person', ...affiliated, ...parts }
}

function place(location: GeoLocation): object {
  const { geoLocationPoint: point, geoLocationBox: box, geoLocationPolygons = [] } = location
  const geo = [
    point && {
      '@type': 'GeoCoordinates',
      latitude: point.pointLatitude,
      longitude: point.pointLongitude,
    },
    box && {
      '@type': 'GeoShape',
      box: `${box.southBoundLatitude} ${box.westBoundLongitude} ${box.northBoundLatitude} ${box.eastBoundLongitude}`,
    },
    ...geoLocationPolygons.map(({ polygonPoints }) => ({
      '@type': 'GeoShape',
      polygon: polygonPoints
        .map((each) => `${each.pointLatitude} ${each.pointLongitude}`)
        .join(' '),
    })),
  ]
  return {
    '@type': 'Place',
    name: location.geoLocationPlace,
    geo: unlessEmpty(geo.filter(Boolean)),
  }
}

import type { DataCiteRecord, GeoLocation } from '../record/record.js'

/** The record as the `attributes` of a DOI in DataCite's REST API. */
export function toDataCiteJson(record: DataCiteRecord): Record<string, unknown> {
  const { doi, creators, titles, publisher, publicationYear, resourceType, ...optional } = record
  return {
    ...{ doi, creators, titles, publisher, publicationYear, types: resourceType },
    ...optional,
    geoLocations: record.geoLocations.flatMap(withOnePolygonEach),
    schemaVersion: 'http://datacite.org/schema/kernel-4',
  }
}

/** The JSON has room for one polygon in a location, where the XML takes several. */
function withOnePolygonEach({ geoLocationPolygons = [], ...place }: GeoLocation): object[] {
  const [first, ...others] = geoLocationPolygons.map(({ polygonPoints, inPolygonPoint }) => ({
    geoLocationPolygon: [
      ...polygonPoints.map((polygonPoint) => ({ polygonPoint })),
      ...(inPolygonPoint ? [{ inPolygonPoint }] : []),
    ],
  }))
  return [{ ...place, ...first }, ...others]
}

import type { Context, Unvalidated, ValueOf } from '../engine/rules.js'
import { splitKeywords } from '../geo/mappers.js'
import { signedPointOrBox } from '../geo/places.js'
import type { Point, Polygon } from '../record/record.js'
import type { Field } from '../source/field.js'
import { readDegrees } from '../values/coordinates.js'
import { withoutTime } from '../values/dates.js'
import { isUrl } from '../values/identifiers.js'
import type { Warn } from '../warnings.js'
import { MAX_POINTS } from './limits.js'
import { localisedTexts, textsAt } from './text.js'

/** EML requires a description, so tools write a row's number, or a note on how they made the box. */
const NO_PLACE =
  /^(?:\d{1,6}$|No locationID\d*$|Site information unavailable$|Bounding box \(EPSG:|La boundingBox est calculée)/

export function geographicCoverage(field: Field, { warn }: Context): ValueOf<'geoLocations'> {
  const [bounds] = field.all('boundingCoordinates')
  const [place] = textsAt(field, 'geographicDescription')
  return {
    geoLocationPlace: place && NO_PLACE.test(place) ? undefined : place,
    ...(bounds && boundsIn(bounds, warn)),
    geoLocationPolygons: polygons(field.all('datasetGPolygon/datasetGPolygonOuterGRing'), warn),
  }
}

function polygons(rings: readonly Field[], warn: Warn): Unvalidated<Polygon>[] {
  let points = 0
  for (const ring of rings) {
    points +=
      1 +
      ring.named('gRingPoint').length +
      (ring.get('gRing')?.split(',', MAX_POINTS + 1).length ?? 0)
    if (points <= MAX_POINTS) continue
    warn(`the polygons have more than ${MAX_POINTS} points, so they are left out`)
    return []
  }
  return rings.map(polygon)
}

function boundsIn(bounds: Field, warn: Warn): ValueOf<'geoLocations'> | undefined {
  return signedPointOrBox(
    {
      west: bounds.get('westBoundingCoordinate'),
      east: bounds.get('eastBoundingCoordinate'),
      south: bounds.get('southBoundingCoordinate'),
      north: bounds.get('northBoundingCoordinate'),
    },
    warn,
  )
}

function degrees(text: string | undefined, limit: 90 | 180): number {
  return readDegrees(text ?? '', limit) ?? NaN
}

/** EML leaves a ring open, where DataCite repeats its first point. */
function polygon(ring: Field): Unvalidated<Polygon> {
  const points: Unvalidated<Point>[] = ring.all('gRingPoint').map((point) => ({
    pointLongitude: point.get('gRingLongitude'),
    pointLatitude: point.get('gRingLatitude'),
  }))
  for (const pair of ring.get('gRing')?.replace(/ ?, ?/g, ',').split(' ', MAX_POINTS) ?? []) {
    const [pointLongitude, pointLatitude] = pair.split(',')
    points.push({ pointLongitude, pointLatitude })
  }
  const [start, end] = [points[0], points.at(-1)].map(
    (point) =>
      `${degrees(point?.pointLongitude as string, 180)} ${degrees(point?.pointLatitude as string, 90)}`,
  )
  return { polygonPoints: start === end ? points : [...points, points[0]] }
}

/** What programs write for a date that was never set. */
const UNSET_DAY = /^(?:0001-01-01|9999)/
const UNSET_RANGE = '1970-01-01/1970-01-01'

function dayAt(parent: Field, path: string): string {
  const day = withoutTime(parent.get(path) ?? '').replaceAll('/', '-')
  return UNSET_DAY.test(day) ? '' : day
}

export function coveredDay(field: Field): ValueOf<'dates'> {
  return { date: dayAt(field, 'calendarDate'), dateType: 'Coverage' }
}

export function coveredRange(field: Field): ValueOf<'dates'> | undefined {
  const date = `${dayAt(field, 'beginDate/calendarDate')}/${dayAt(field, 'endDate/calendarDate')}`
  return date === '/' || date === UNSET_RANGE ? undefined : { date, dateType: 'Coverage' }
}

export function taxon(field: Field): ValueOf<'subjects'>[] {
  let names = textsAt(field, 'taxonRankValue')
  if (names.length === 1 && names[0]?.includes(';') && !names[0].includes('&'))
    names = splitKeywords(names[0]).map((name) => name.trim())
  const taxonId = names.length === 1 ? field.all('taxonId')[0] : undefined
  const [id, provider] = [taxonId?.text, taxonId?.attributes.provider?.trim()]
  const subjects = names.map((name): ValueOf<'subjects'> => {
    const subject = scientificName(name, field)
    if (!id) return { subject }
    const schemeUri = provider && isUrl(provider) ? provider : undefined
    return isUrl(id)
      ? { subject, schemeUri, valueUri: id }
      : { subject, schemeUri, classificationCode: id }
  })
  for (const name of field.all('commonName').slice(0, 100)) {
    for (const { text, lang } of localisedTexts(name)) subjects.push({ subject: text, lang })
  }
  return subjects
}

const EPITHET = /^(?:[a-z-]+|spp?\.)$/

function isCapitalisedEpithet(name: string, field: Field): boolean {
  if (name.includes(' ') || !/^species$/i.test(field.get('taxonRankName') ?? '')) return false
  const { parent } = field
  return (
    /^[A-Z][a-z]+$/.test(name) &&
    /^genus$/i.test(parent?.get('taxonRankName') ?? '') &&
    parent?.get('taxonRankValue') !== name
  )
}

/** A species is often given as its epithet alone, which means nothing without the genus above it. */
function scientificName(written: string, field: Field): string | undefined {
  const name = isCapitalisedEpithet(written, field) ? written.toLowerCase() : written
  if (!EPITHET.test(name)) return name
  const { parent } = field
  const isBelowGenus = /^(?:genus|species)$/i.test(parent?.get('taxonRankName') ?? '')
  const above = isBelowGenus ? parent?.get('taxonRankValue') : undefined
  if (!parent || !above)
    return /species$/i.test(field.get('taxonRankName') ?? '') ? undefined : name
  const start = scientificName(above, parent)
  return start && `${start} ${name}`
}

import type { ValueOf } from '../engine/rules.js'
import { readDegrees } from '../values/coordinates.js'
import type { Warn } from '../warnings.js'

type Bound = string | undefined

type Bounds = Record<'west' | 'east' | 'south' | 'north', Bound>

/** As `signedPointOrBox`, for a format whose longitudes may also run from 0 to 360. */
export function pointOrBox(bounds: Bounds, warn: Warn): ValueOf<'geoLocations'> | undefined {
  const [west, east] = fromGreenwich(bounds.west, bounds.east)
  return signedPointOrBox({ west, east, south: bounds.south, north: bounds.north }, warn)
}

/** A box, or a point where its corners are equal. West beyond east crosses the antimeridian. */
export function signedPointOrBox(bounds: Bounds, warn: Warn): ValueOf<'geoLocations'> | undefined {
  const { west, east } = bounds
  let { south, north } = bounds
  const width = degrees(east, 180) - degrees(west, 180)
  const height = degrees(north, 90) - degrees(south, 90)
  if (width === 0 && height === 0) {
    // Editors write zeros where nothing was entered.
    if (degrees(west, 180) === 0 && degrees(south, 90) === 0) return undefined
    return { geoLocationPoint: { pointLongitude: west, pointLatitude: south } }
  }
  if (height < 0 && width < 0) {
    warn(
      'the south bound lies north of the north bound, and west lies east of east, so the box is left out',
    )
    return undefined
  }
  // No place is a thin belt round the world with one small gap in it.
  if (width < 0 && width > -10 && height < 10) {
    warn('the west longitude lies just east of the east longitude, so the box is left out')
    return undefined
  }
  if (width < 0 && width > -30)
    warn('the longitudes go nearly round the world; check that west and east are not swapped')
  if (height < 0) {
    warn('the south bound lies north of the north bound, so they are swapped')
    ;[south, north] = [north, south]
  }
  return {
    geoLocationBox: {
      westBoundLongitude: west,
      eastBoundLongitude: east,
      southBoundLatitude: south,
      northBoundLatitude: north,
    },
  }
}

function degrees(text: Bound, limit: 90 | 180): number {
  return readDegrees(text ?? '', limit) ?? NaN
}

/** Models and satellites count longitude eastwards, from 0 to 360. */
function fromGreenwich(west: Bound, east: Bound): [Bound, Bound] {
  const [from, to] = [Number(west), Number(east)]
  if (!(from >= 0 && from <= to && to > 180 && to <= 360)) return [west, east]
  if (to - from === 360) return ['-180', '180']
  const signed = (longitude: number): string =>
    String(longitude > 180 ? Number((longitude - 360).toFixed(10)) : longitude)
  return [signed(from), signed(to)]
}

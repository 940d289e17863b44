import type { Context, ValueOf } from '../engine/rules.js'
import type { Box } from '../record/record.js'
import type { Field } from '../source/field.js'
import { readDegrees } from '../values/coordinates.js'
import type { Warn } from '../warnings.js'

/** The degrees by which a site's place is blurred. */
export function marginOf(dataset: Field, { settings }: Context): number {
  return Math.max(Number(settings['neotoma.widen']), Number(dataset.get('blur') ?? 0))
}

export function place(dataset: Field, context: Context): ValueOf<'geoLocations'> | undefined {
  const [site] = dataset.all('site')
  if (!site) return undefined
  const geoLocationPlace = placeName(dataset)
  const box = boxOf(site, context.warn)
  if (!box) return { geoLocationPlace }
  const margin = marginOf(dataset, context)
  if (margin > 0) return { geoLocationPlace, geoLocationBox: widened(box, margin) }
  const { westBoundLongitude: pointLongitude, southBoundLatitude: pointLatitude } = box
  return pointLongitude === box.eastBoundLongitude && pointLatitude === box.northBoundLatitude
    ? { geoLocationPlace, geoLocationPoint: { pointLongitude, pointLatitude } }
    : { geoLocationPlace, geoLocationBox: box }
}

function placeName(dataset: Field): string | undefined {
  const name = dataset.get('site/name')
  if (!dataset.get('minter')) return name
  const regions = dataset.all('regions').map(({ text }) => text)
  return [...(name ? [`Site name: ${name}`] : []), ...regions].join('; ')
}

/** A point may be stored as one corner alone. */
function boxOf(site: Field, warn: Warn): Box | undefined {
  const side = (name: string, opposite: string, limit: 90 | 180): number =>
    readDegrees(site.get(name) ?? site.get(opposite) ?? '', limit) ?? NaN
  const latitudes = [side('south', 'north', 90), side('north', 'south', 90)]
  const box = {
    westBoundLongitude: side('west', 'east', 180),
    eastBoundLongitude: side('east', 'west', 180),
    southBoundLatitude: Math.min(...latitudes),
    northBoundLatitude: Math.max(...latitudes),
  }
  if (!Object.values(box).some(Number.isNaN)) return box
  if (['north', 'south', 'east', 'west'].some((name) => site.get(name)))
    warn('the coordinates are incomplete or out of range, and are left out')
  return undefined
}

function widened(box: Box, margin: number): Box {
  const { westBoundLongitude: west, eastBoundLongitude: east } = box
  const circlesEarth = east - west + (west > east ? 360 : 0) + 2 * margin >= 360
  const rounded = (degrees: number): number => Number(degrees.toFixed(8))
  const wrapped = (degrees: number): number =>
    rounded(Math.abs(degrees) > 180 ? degrees - Math.sign(degrees) * 360 : degrees)
  return {
    westBoundLongitude: circlesEarth ? -180 : wrapped(west - margin),
    eastBoundLongitude: circlesEarth ? 180 : wrapped(east + margin),
    southBoundLatitude: rounded(Math.max(-90, box.southBoundLatitude - margin)),
    northBoundLatitude: rounded(Math.min(90, box.northBoundLatitude + margin)),
  }
}

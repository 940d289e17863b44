import type { Context, ValueOf } from '../engine/rules.js'
import { pointOrBox } from '../geo/places.js'
import type { Field } from '../source/field.js'
import { isUrl } from '../values/identifiers.js'
import { quote } from '../values/text.js'
import type { Warn } from '../warnings.js'
import { nameOf } from './values.js'

type Location = ValueOf<'geoLocations'>

const numbersIn = (text: string): string[] =>
  text.split(/[\s,[\]()]+/).filter((word) => /\d/.test(word))

/** A text, a Place, or the coordinates or shape that a Place would hold. */
export function place(field: Field, { warn }: Context): Location[] {
  const name = nameOf(field)
  const geoLocationPlace = name && !isUrl(name) ? name : undefined
  const shapes = [field, ...field.all('geo')].flatMap((geo) => shapeOf(geo, warn) ?? [])
  const keys = shapes.flatMap((shape) => Object.keys(shape))
  // A location holds one shape of each kind.
  if (new Set(keys).size === keys.length)
    return [Object.assign({ geoLocationPlace }, ...shapes) as Location]
  return shapes.map((shape) => ({ geoLocationPlace, ...shape }))
}

/** GeoSPARQL's well-known text. It puts the longitude first, unless it begins by naming another system. */
export function geometry({ text }: Field, { warn }: Context): Location | undefined {
  if (/^POLYGON ?\(/i.test(text)) return polygonIn(text, warn)
  const [, x, y] = /^POINT ?\( ?(\S+) ([^\s)]+) ?\)$/i.exec(text) ?? []
  return x ? pointOrBox({ west: x, east: x, south: y, north: y }, warn) : undefined
}

function shapeOf(geo: Field, warn: Warn): Location | undefined {
  const [latitude, longitude] = [geo.get('latitude'), geo.get('longitude')]
  if (latitude ?? longitude)
    return pointOrBox({ west: longitude, east: longitude, south: latitude, north: latitude }, warn)
  const box = geo.get('box')
  if (box) {
    const [south, west, north, east, ...more] = numbersIn(box)
    if (east && more.length === 0) return pointOrBox({ west, east, south, north }, warn)
    warn(`the box ${quote(box)} is not four numbers, so it is left out`)
  }
  const polygon = geo.get('polygon')
  return polygon ? polygonIn(polygon, warn) : undefined
}

/** schema.org puts the latitude first. GeoJSON and WKT, which are often pasted in, put it last. */
function polygonIn(text: string, warn: Warn): Location | undefined {
  const numbers = numbersIn(text)
  const isBeyondPole = (offset: number): boolean =>
    numbers.some((number, index) => index % 2 === offset && Math.abs(Number(number)) > 90)
  const isPasted = /[[(]/.test(text)
  const isInDoubt = !isPasted && /\d -?[\d.]+ ?,/.test(text.slice(0, 60)) && !/^[^ ]+,/.test(text)
  const hasSeveralRings = /[)\]] ?[)\]]? ?, ?[([] ?[([]|\) ?, ?\(/.test(text)
  if (
    hasSeveralRings ||
    numbers.length % 2 === 1 ||
    (isInDoubt && !isBeyondPole(0) && !isBeyondPole(1))
  ) {
    warn(
      'the polygon is not one ring whose order of latitude and longitude is clear, so it is left out',
    )
    return undefined
  }
  const longitudeAt = isBeyondPole(0) || (isPasted && !isBeyondPole(1)) ? 0 : 1
  const polygonPoints = Array.from({ length: numbers.length / 2 }, (_, index) => ({
    pointLongitude: numbers[2 * index + longitudeAt],
    pointLatitude: numbers[2 * index + 1 - longitudeAt],
  }))
  const isClosed = numbers.slice(0, 2).map(Number).join() === numbers.slice(-2).map(Number).join()
  return {
    geoLocationPolygons: [
      { polygonPoints: isClosed ? polygonPoints : [...polygonPoints, polygonPoints[0]] },
    ],
  }
}

import type { Bounds } from '../../../crosswalks/neotoma/dataset.js'

/** The bytes of counts before the first point of a point, a line and a polygon. */
const COUNT_BYTES: Record<number, number> = { 1: 0, 2: 4, 3: 8 }
const HAS = { z: 0x8000_0000, m: 0x4000_0000, srid: 0x2000_0000 }

/**
 * The extent of a point, line or polygon in hexadecimal EWKB, which is how PostGIS writes one as text.
 * Reading it here needs none of its functions. Undefined for anything else.
 */
export function extentOf(hex: string | undefined): Bounds | undefined {
  const points = pointsOf(Buffer.from(hex ?? '', 'hex'))
  if (points.length === 0 || points.flat().some(Number.isNaN)) return undefined
  const ascending = (a: number, b: number): number => a - b
  const longitudes = points.map(([longitude]) => longitude).sort(ascending)
  const latitudes = points.map(([, latitude]) => latitude).sort(ascending)
  // A geography's edges take the short way, which may be across the antimeridian.
  const crosses = (longitudes.at(-1) as number) - (longitudes[0] as number) > 180
  return {
    north: String(latitudes.at(-1)),
    south: String(latitudes[0]),
    east: String((crosses ? longitudes.filter((each) => each < 0) : longitudes).at(-1)),
    west: String(crosses ? longitudes.find((each) => each >= 0) : longitudes[0]),
  }
}

/** Of a polygon, its outer ring. */
function pointsOf(bytes: Buffer): [number, number][] {
  // The least is a point: its byte order, its type and two doubles.
  if (bytes.length < 21) return []
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const little = bytes[0] === 1
  const type = view.getUint32(1, little)
  const counts = COUNT_BYTES[type & 0xffff]
  if (counts === undefined) return []
  const size = 16 + (type & HAS.z ? 8 : 0) + (type & HAS.m ? 8 : 0)
  const start = 5 + (type & HAS.srid ? 4 : 0) + counts
  const count = counts > 0 ? view.getUint32(start - 4, little) : 1
  if (start + count * size > bytes.length) return []
  return Array.from({ length: count }, (_, n) => [
    view.getFloat64(start + n * size, little),
    view.getFloat64(start + n * size + 8, little),
  ])
}

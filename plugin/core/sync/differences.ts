import { parseDoi } from '../../../crosswalks/doi.js'
import { mapInTurns } from '../map-in-turns.js'
import { recordIn } from './registrar-copy.js'

/** How one property differs. A single value is a list of one, or of none. */
export interface Difference {
  /** `state`, `url`, or a DataCite property such as `titles`. */
  property: string
  /** The values that only the first side has. Both sides' values, where only the order differs. */
  before: unknown[]
  after: unknown[]
}

export interface Side {
  url?: string | null | undefined
  xml?: string | null | undefined
}

/** Their order is what a citation shows. */
const ORDERED = ['creators', 'titles']

/** Compares by meaning: a registrar reindents XML and changes the case of DOIs. */
export async function differences(before: Side, after: Side): Promise<Difference[]> {
  const found = before.url === after.url ? [] : [await differenceOf('url', before.url, after.url)]
  if (before.xml === after.xml) return found
  const [old, fresh] = (await Promise.all(
    [before.xml, after.xml].map((xml) => recordIn(xml ?? null)),
  )) as Record<string, unknown>[]
  for (const property of Object.keys({ ...fresh, ...old })) {
    if (property !== 'doi')
      found.push(await differenceOf(property, old?.[property], fresh?.[property]))
  }
  return found.filter(({ before, after }) => before.length + after.length > 0)
}

async function differenceOf(property: string, one: unknown, other: unknown): Promise<Difference> {
  const [old, fresh] = [await byMeaning(one), await byMeaning(other)]
  const [before, after] = [await only(old, fresh), await only(fresh, old)]
  const isReordered =
    before.length + after.length === 0 &&
    ORDERED.includes(property) &&
    (old.length !== fresh.length || old.some(([key], index) => key !== fresh[index]?.[0]))
  return isReordered
    ? { property, before: await only(old, []), after: await only(fresh, []) }
    : { property, before, after }
}

/** The values of one side that the other lacks. */
async function only(side: Keyed, others: Keyed): Promise<unknown[]> {
  const known = new Set<string>()
  await mapInTurns(others, ([key]) => known.add(key))
  return (await mapInTurns(side, ([key, value]) => (known.has(key) ? [] : [value]))).flat()
}

type Keyed = [key: string, value: unknown][]

function byMeaning(values: unknown): Promise<Keyed> {
  const foldDois = (name: string, value: unknown): unknown =>
    (typeof value === 'string' && /identifier$/i.test(name) && parseDoi(value)) || value
  return mapInTurns([values ?? []].flat(), (value) => [JSON.stringify(value, foldDois), value])
}

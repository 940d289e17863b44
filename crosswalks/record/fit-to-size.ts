import { setImmediate as nextTurn } from 'node:timers/promises'
import { CrosswalkError } from '../error.js'
import { shorten } from '../values/text.js'
import type { Warn } from '../warnings.js'
import { writeLargeXml, writeXml, writtenSizes } from '../writers/datacite-xml.js'
import type { Creator, DataCiteRecord } from './record.js'

const OPTIONAL_LISTS = [
  'subjects',
  'contributors',
  'dates',
  'alternateIdentifiers',
  'relatedIdentifiers',
  'sizes',
  'formats',
  'rightsList',
  'descriptions',
  'geoLocations',
  'fundingReferences',
  'relatedItems',
] as const

/** A record below this is written in one go. */
const SMALL_RECORD_BYTES = 256 * 1024
const ELLIPSIS_BYTES = 3
const MIN_DESCRIPTION_LENGTH = 100

/** Detail that a record can do without. `trim` frees about `excess` bytes, and says what it lost. */
interface Detail {
  bytes: number
  trim(excess: number): string
}

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0)

async function listDetail(
  record: DataCiteRecord,
  property: (typeof OPTIONAL_LISTS)[number],
): Promise<Detail> {
  const values = record[property]
  const sizes = await writtenSizes(property, values)
  return {
    bytes: sum(sizes),
    trim(excess) {
      const count = values.length
      let left = excess
      while (left > 0 && values.length > 0) {
        const last = property === 'descriptions' ? record.descriptions.at(-1) : undefined
        const text = last?.description ?? ''
        const share = 1 - (left + ELLIPSIS_BYTES) / Buffer.byteLength(text)
        if (last && text.length * share > MIN_DESCRIPTION_LENGTH) {
          last.description = shorten(text, Math.floor(text.length * share))
          return 'the end of the descriptions'
        }
        values.pop()
        left -= sizes[values.length] ?? 0
      }
      return `the last ${count - values.length} of ${count} ${property}`
    },
  }
}

async function creatorDetail(
  record: DataCiteRecord,
  label: string,
  parts: ('affiliation' | 'givenName' | 'familyName' | 'nameIdentifiers')[],
): Promise<Detail> {
  const plain: Creator[] = []
  for (const creator of record.creators) {
    const kept = Object.entries(creator).filter(([key]) => !(parts as string[]).includes(key))
    if (plain.push(Object.fromEntries(kept) as unknown as Creator) % 2000 === 0) await nextTurn()
  }
  return {
    bytes:
      sum(await writtenSizes('creators', record.creators)) -
      sum(await writtenSizes('creators', plain)),
    trim() {
      record.creators = plain
      return `the creators' ${label}`
    },
  }
}

/**
 * Takes optional detail out of the record, the largest first, until its XML fits, and returns that
 * XML. Every creator and title stays.
 */
export async function fitToSize(
  record: DataCiteRecord,
  maxBytes: number,
  estimatedBytes: number,
  warn: Warn,
): Promise<string> {
  if (estimatedBytes < SMALL_RECORD_BYTES) {
    const xml = writeXml(record)
    if (xml.length * 3 <= maxBytes) return xml
  }
  for (;;) {
    const { xml, bytes } = await writeLargeXml(record)
    if (bytes <= maxBytes) return xml
    const details: Detail[] = []
    for (const property of OPTIONAL_LISTS) details.push(await listDetail(record, property))
    details.push(
      await creatorDetail(record, 'affiliations', ['affiliation']),
      await creatorDetail(record, 'given and family names', ['givenName', 'familyName']),
      await creatorDetail(record, 'identifiers', ['nameIdentifiers']),
    )
    const largest = details.reduce((a, b) => (b.bytes > a.bytes ? b : a))
    if (largest.bytes === 0) {
      throw new CrosswalkError(
        'RECORD_TOO_LARGE',
        `the record takes ${bytes} bytes with only its titles and ${record.creators.length} creators, ` +
          `and the registrar takes ${maxBytes}; credit a group in place of its members, or shorten the titles`,
      )
    }
    warn(
      `to fit the registrar's ${maxBytes} bytes, the record leaves out ${largest.trim(bytes - maxBytes)}`,
    )
  }
}

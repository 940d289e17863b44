import { CrosswalkError } from '../error.js'
import { shorten } from '../values/text.js'
import type { Warn } from '../warnings.js'
import { writeXml, writtenSizes } from '../writers/datacite-xml.js'
import type { DataCiteRecord } from './record.js'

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

const ELLIPSIS_BYTES = 3
const MIN_DESCRIPTION_LENGTH = 100

/** Detail that a record can do without. `trim` frees about `excess` bytes, and says what it lost. */
interface Detail {
  bytes: number
  trim(excess: number): string
}

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0)

function listDetail(record: DataCiteRecord, property: (typeof OPTIONAL_LISTS)[number]): Detail {
  const values = record[property]
  const sizes = writtenSizes(property, values)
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

function creatorDetail(
  record: DataCiteRecord,
  label: string,
  parts: ('affiliation' | 'givenName' | 'familyName' | 'nameIdentifiers')[],
): Detail {
  const plain = record.creators.map((creator) => {
    const copy = { ...creator }
    for (const part of parts) delete copy[part]
    return copy
  })
  return {
    bytes: sum(writtenSizes('creators', record.creators)) - sum(writtenSizes('creators', plain)),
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
export function fitToSize(record: DataCiteRecord, maxBytes: number, warn: Warn): string {
  for (;;) {
    const xml = writeXml(record)
    const bytes = xml.length * 3 <= maxBytes ? 0 : Buffer.byteLength(xml)
    if (bytes <= maxBytes) return xml
    const largest = [
      ...OPTIONAL_LISTS.map((property) => listDetail(record, property)),
      creatorDetail(record, 'affiliations', ['affiliation']),
      creatorDetail(record, 'given and family names', ['givenName', 'familyName']),
      creatorDetail(record, 'identifiers', ['nameIdentifiers']),
    ].reduce((a, b) => (b.bytes > a.bytes ? b : a))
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

import type { PartialRecord } from '../../../../crosswalks/record/record.js'
import { shorten } from '../../../../crosswalks/values/text.js'
import { mainTitle } from '../../../../hooks/holds.js'

type Record = Partial<PartialRecord>

const LONGEST_TITLE = 500
/** Within MySQL's `text`, whatever the characters. */
const LONGEST_WORDS = 8000

/** What makes a record easy to find and reuse. Each has the bit of its place, so add only at the end. */
const PARTS: [name: string, isIn: (record: Record) => unknown][] = [
  ['A description', ({ descriptions }) => descriptions?.length],
  ['Subjects', ({ subjects }) => subjects?.length],
  ['A licence or rights', ({ rightsList }) => rightsList?.length],
  [
    'A creator with an identifier',
    ({ creators }) => creators?.some((each) => each.nameIdentifiers?.length),
  ],
  ['A place', ({ geoLocations }) => geoLocations?.length],
  ['Funding', ({ fundingReferences }) => fundingReferences?.length],
  ['Related works', ({ relatedIdentifiers }) => relatedIdentifiers?.length],
]

export const PART_NAMES = PARTS.map(([name]) => name)

export function partsOf(record: Record): number {
  return PARTS.reduce((bits, [, isIn], place) => bits | (Number(!!isIn(record)) << place), 0)
}

/** Without case or accents, which the three databases would each treat in their own way. */
export function folded(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase().replaceAll('ς', 'σ')
}

export function titleAndWords(record: Record): { title: string | null; words: string } {
  const title = mainTitle(record)
  const texts = [
    ...(record.titles ?? []).map((each) => shorten(each.title, LONGEST_TITLE)),
    ...(record.creators ?? []).map(({ name }) => name),
  ]
  return {
    title: title && shorten(title, LONGEST_TITLE),
    words: shorten(folded(shorten(texts.join(' '), LONGEST_WORDS)), LONGEST_WORDS),
  }
}

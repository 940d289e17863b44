import type { PartialRecord } from '../crosswalks/record/record.js'
import type { Plan } from './plan.js'
import { type Registration, wasPublished } from './step.js'

export const HOLD_REASONS = ['mass-change', 'different-work', 'unknown-ledger', 'review'] as const
export type HoldReason = (typeof HOLD_REASONS)[number]

type Cited = Partial<Pick<PartialRecord, 'titles' | 'creators' | 'publisher' | 'publicationYear'>>

const LEAST_BRAKE = 20
/** Of the titles and of the creators, so that the comparison stays quick. */
const MOST_COMPARED = 2000

/** How many DOIs unattended work may change in an hour. */
export function brakeLimit(setting: number | 'auto', published: number): number {
  return setting === 'auto' ? Math.max(LEAST_BRAKE, Math.floor(published / 100)) : setting
}

export function repoints(known: Registration, { step }: Plan): boolean {
  const url = step.do === 'update' ? step.url : undefined
  return wasPublished(known) && !!url && !!known.url && url !== known.url
}

export function mainTitle({ titles = [] }: Cited): string | null {
  return (titles.find(({ titleType }) => !titleType) ?? titles[0])?.title ?? null
}

/** A record that cannot be read has no citation to lose. */
export function changesCitation(before: Cited, after: Cited): boolean {
  const citation = (record: Cited): string =>
    JSON.stringify([
      mainTitle(record),
      record.creators?.map(({ name }) => name),
      record.publisher?.name,
      record.publicationYear,
    ])
  return mainTitle(before) !== null && citation(before) !== citation(after)
}

/** Whether two records share neither a title nor a creator, however those are spelled. */
export function sharesNothing(before: Cited, after: Cited): boolean {
  const words = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []
  const marks = ({ titles = [], creators = [] }: Cited): string[] => [
    ...titles.slice(0, MOST_COMPARED).map(({ title }) => `title ${words(title).join(' ')}`),
    // "Lee, Ada" is "Ada Lee".
    ...creators.slice(0, MOST_COMPARED).map(({ name }) => `name ${words(name).sort().join(' ')}`),
  ]
  const known = new Set(marks(before))
  return known.size > 0 && !marks(after).some((mark) => known.has(mark))
}

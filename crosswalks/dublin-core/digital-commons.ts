import type { Field } from '../source/field.js'
import { firstFields } from './first-fields.js'

// Digital Commons calls nearly every item `text`. What it is shows in the name of its series,
// which is its `dc:source`, and in its address.

const THESES =
  /\b(?:theses|dissertations|ETDs?|(?:thesis|dissertation) (?:collection|projects|archive))\b/i
/** A series that holds other works beside theses. */
const MIXED =
  /\b(?:publications|papers|articles|faculty (?:research|works?)|student research|presentations|journal|guides?|about)\b/i
const THESES_ADDRESS =
  /^https?:\/\/[^/]+\/(?:\w+[_-])?(?:etds?|theses|thesis|dissertations)(?:[_-]\w+)?\/\d+\/?$/i
const ISSUE_ADDRESS = /^https?:\/\/[^/]+\/[\w-]+\/vol(\d+)\/iss(\d+)\/\d+\/?$/

const addresses = (item: Field): readonly Field[] => firstFields(item, 'dc.identifier', 5)

export function isInThesisSeries(item: Field): boolean {
  const series = item.get('dc.source') ?? ''
  if (series.length > 200 || series.includes('://') || MIXED.test(series)) return false
  return (
    THESES.test(series) ||
    (series !== '' && addresses(item).some(({ text }) => THESES_ADDRESS.test(text)))
  )
}

export function journalIssue(
  item: Field,
): { title: string; volume?: string; issue?: string } | undefined {
  const title = item.get('dc.source')
  if (!title) return undefined
  for (const { text } of addresses(item)) {
    const [address, volume, issue] = ISSUE_ADDRESS.exec(text) ?? []
    if (address) return { title, volume, issue }
  }
  return undefined
}

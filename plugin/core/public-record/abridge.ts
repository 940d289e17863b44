import type { DataCiteRecord } from '../../../crosswalks/index.js'
import { shorten } from '../../../crosswalks/values/text.js'

const MOST_ITEMS = 500
/** Of one list, as JSON. */
const MOST_LIST_LENGTH = 150_000
const MOST_TEXT_LENGTH = 50_000
/** A citation names 20 creators, and must know whether there are more. */
const FEWEST_ITEMS = 21

export interface Abridged {
  record: DataCiteRecord
  /** How many items each list has lost. Null where the record is whole. */
  omitted: Partial<Record<keyof DataCiteRecord, number>> | null
}

/** As much of a record as a page can show quickly. */
export function abridge(whole: DataCiteRecord): Abridged {
  let omitted: Abridged['omitted'] = null
  const clip = (value: unknown): unknown => {
    const most = typeof value === 'string' ? MOST_TEXT_LENGTH : MOST_ITEMS
    if (!(typeof value === 'string' || Array.isArray(value)) || value.length <= most) return value
    omitted ??= {}
    return typeof value === 'string' ? shorten(value, most) : value.slice(0, most)
  }
  const copy = (value: unknown): string =>
    JSON.stringify(value, (name, part: unknown) => {
      // Part of a polygon would be another area.
      if (name !== 'geoLocationPolygons' || JSON.stringify(part ?? '').length < 20_000)
        return clip(part)
      omitted ??= {}
      return undefined
    })

  const entries = Object.entries(whole).map(([name, value]: [string, unknown]) => {
    if (!Array.isArray(value)) return [name, value && (JSON.parse(copy(value)) as unknown)]
    const items: unknown[] = []
    let length = 0
    for (const item of value.slice(0, MOST_ITEMS)) {
      const json = copy(item)
      if ((length += json.length) > MOST_LIST_LENGTH && items.length >= FEWEST_ITEMS) break
      items.push(JSON.parse(json))
    }
    if (items.length < value.length) omitted = { ...omitted, [name]: value.length - items.length }
    return [name, items]
  })
  return { record: Object.fromEntries(entries) as DataCiteRecord, omitted }
}

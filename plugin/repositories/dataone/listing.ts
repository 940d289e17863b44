import { LRUCache } from 'lru-cache'
import { digestOf } from '../../core/digest.js'
import { NodeError } from './client.js'
import type { Entry, Page, ReadPage, Span } from './list-page.js'

const PAGE = 1000
/** Above what Metacat and GMN give by default. */
const MAX_PAGE_SIZE = 10_000
/** For a change that commits after its own timestamp. */
const OVERLAP_MS = 60_000
const MAX_ROUNDS = 10
const MAX_RECENT_CHANGES = 100_000
const MAX_IDLE_PASSES = 15
const MAX_PASSES = 100
const GOLDEN_RATIO = 0.618034

/**
 * One complete listing. It pages by time, because offsets shift with every change at the node,
 * and it takes the node's order as it comes: Metacat's is newest first, GMN's oldest first.
 */
export class Listing {
  private requests = 0
  /** Whatever changes during this round has a later time than this. */
  private recentFrom = Infinity
  private incompleteError: NodeError | undefined

  constructor(private readonly readPage: ReadPage) {}

  /** An object that changes meanwhile may move to a time that is done, so it goes round again. */
  async *ids(since = -Infinity): AsyncGenerator<string> {
    const recent = new LRUCache<string, true>({
      maxSize: MAX_RECENT_CHANGES,
      sizeCalculation: () => 1,
    })
    for (let round = 0, from = since; round < MAX_ROUNDS; round++) {
      this.requests = 0
      this.recentFrom = Infinity
      let foundNew = false
      for await (const { id, modified } of this.walk({ from, to: Infinity })) {
        const key = digestOf([id, modified])
        if (recent.has(key)) continue
        if (!(modified < this.recentFrom)) recent.set(key, true)
        foundNew = true
        yield id
      }
      // Only now, so that what could be listed has been.
      if (this.incompleteError) throw this.incompleteError
      if (this.requests === 1 || !foundNew) return
      from = Math.max(since, this.recentFrom)
    }
  }

  private async page(span: Span, start: number, count: number): Promise<Page> {
    const page = await this.readPage(span, start, count)
    this.requests++
    this.recentFrom = Math.min(this.recentFrom, page.at - OVERLAP_MS)
    return page
  }

  private async *walk(whole: Span): AsyncGenerator<Entry> {
    const spans = [whole]
    for (let span = spans.pop(); span; span = spans.pop()) {
      const { from, to } = span
      if (from >= to) continue
      const { entries, total } = await this.page(span, 0, PAGE)
      if (entries.length >= total) {
        yield* entries
        continue
      }
      const times = entries.map(({ modified }) => modified)
      const [first, last] = [times[0], times.at(-1)]
      if (first === undefined || last === undefined || !isInOrder(times, span)) {
        yield* this.listByOffset(span)
      } else if (first === last) {
        yield* this.listByOffset({ from: last, to: last + 1 })
        spans.push({ from, to: last }, { from: last + 1, to })
      } else {
        // The page may end amid objects of one time, so these are left to the next.
        yield* entries.filter(({ modified }) => modified !== last)
        spans.push(first > last ? { from, to: last + 1 } : { from: last, to })
      }
    }
  }

  /**
   * Lists a span that time cannot divide. Without a tie-break, pages repeat some objects and
   * leave out others, so it is paged in ever other steps until as many were seen as it holds.
   */
  private async *listByOffset(span: Span): AsyncGenerator<Entry> {
    // An object that was seen may have left since, so a change of the total begins a new count.
    const seenIn = new Map<string, number>()
    let tally = { number: 0, total: -1, seen: 0 }
    let longest = 0
    for (let pass = 0, idle = 0; pass < MAX_PASSES && idle < MAX_IDLE_PASSES; pass++, idle++) {
      const firstStep = Math.ceil(longest * ((pass * GOLDEN_RATIO) % 1)) || MAX_PAGE_SIZE
      for (let start = 0; start === 0 || start < tally.total;) {
        const { entries, total } = await this.page(span, start, start ? MAX_PAGE_SIZE : firstStep)
        if (total !== tally.total) tally = { number: tally.number + 1, total, seen: 0 }
        for (const entry of entries) {
          const key = digestOf(entry.id)
          const before = seenIn.get(key)
          if (before === tally.number) continue
          seenIn.set(key, tally.number)
          tally.seen++
          idle = -1
          if (before === undefined) yield entry
        }
        if (tally.seen >= total) return
        if (entries.length === 0) break
        longest = Math.max(longest, entries.length)
        start += entries.length
      }
    }
    const when = Number.isFinite(span.from) ? ` from ${new Date(span.from).toISOString()}` : ''
    this.incompleteError ??= new NodeError(
      `The node counts ${tally.total} objects${when}, but its pages show only ${tally.seen} of them. Let it give longer pages, or name the ids to backfill.`,
    )
  }
}

function isInOrder(times: number[], { from, to }: Span): boolean {
  const steps = times.slice(1).map((time, index) => time - (times[index] ?? time))
  return (
    times.every((time) => time >= from && time < to) &&
    (steps.every((step) => step >= 0) || steps.every((step) => step <= 0))
  )
}

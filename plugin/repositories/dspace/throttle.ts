import { setTimeout as sleep } from 'node:timers/promises'
import pLimit from 'p-limit'

const CONCURRENCY = 4
/** How far requests may run ahead of the rate after a quiet time. */
const BURST_MS = 250
const LONGEST_PAUSE_MS = 3_600_000

/** Keeps to a rate, to a few requests at a time, and to what `Retry-After` asks. */
export class Throttle {
  private readonly limit = pLimit(CONCURRENCY)
  private nextAt = 0
  private pausedUntil = 0

  constructor(
    private readonly perMinute: number,
    private readonly longestWaitMs: number,
    private readonly closed: AbortSignal,
  ) {}

  run<Result>(request: () => Promise<Result>): Promise<Result> {
    return this.limit(async () => {
      do {
        const now = performance.now()
        const pauseMs = this.pausedUntil - now
        if (pauseMs > this.longestWaitMs)
          throw new Error(
            `DSpace has asked for a pause, which ends in ${Math.ceil(pauseMs / 1000)} s`,
          )
        const at = Math.max(this.nextAt, this.pausedUntil, now - BURST_MS)
        this.nextAt = at + (this.perMinute && 60_000 / this.perMinute)
        if (at > now) await sleep(Math.ceil(at - now), null, { signal: this.closed })
      } while (this.pausedUntil > performance.now())
      return request()
    })
  }

  /** `retryAfter` is a number of seconds, or a date. */
  pause(retryAfter: string): void {
    const isSeconds = /^\d+$/.test(retryAfter.trim())
    const ms = isSeconds ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now()
    if (!(ms > 0)) return
    const until = performance.now() + Math.min(ms, LONGEST_PAUSE_MS)
    this.pausedUntil = Math.max(this.pausedUntil, until)
  }
}

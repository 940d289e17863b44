import type { Knex } from 'knex'
import { latestPlausibleTime } from '../clock.js'
import type { Settings } from '../config/settings.js'
import { findFact, saveFact } from '../ledger/facts.js'
import type { Log } from '../log.js'
import type { RegistrarError } from '../registrars/registrar.js'
import { backoffMs } from './retry-policy.js'

export interface PauseState {
  cause: 'outage' | 'credentials' | 'throttled'
  /** The registrar's words. */
  reason: string
  /** After this, one object at a time probes the registrar until one gets through. */
  until: number
  /** How often it has been prolonged. The name is stored in the ledger. */
  strikes: number
  /** When it was last prolonged. */
  at?: number
}

const FACT = 'pause'
/** One object that always fails is that object's trouble. Several in a row are an outage. */
const OUTAGE_OBJECTS = 3
const LONGEST_OUTAGE_PAUSE_MS = 60_000
const LONGEST_RETRY_AFTER_MS = 86_400_000

/** Holds all instances back from a registrar that is down, throttles us or refuses the account. */
export class Pause {
  state: PauseState | null = null
  private writing = 0
  private changes = 0
  private readonly failing = new Set<string>()

  constructor(
    private readonly db: Knex,
    private readonly log: Log,
  ) {}

  get isActive(): boolean {
    return this.state !== null && this.state.until > Date.now()
  }

  async refresh(): Promise<PauseState | null> {
    const { changes } = this
    const note = (await findFact(this.db, FACT))?.note
    // What this instance has just learnt is newer than what it read.
    if (this.writing === 0 && changes === this.changes)
      this.state = note ? (JSON.parse(note) as PauseState) : null
    if (this.state && (this.state.at ?? 0) > latestPlausibleTime()) this.state.until = 0
    return this.state
  }

  async noteFailure(object: string, error: RegistrarError, settings: Settings): Promise<void> {
    const { retryAfterMs = 0, status } = error.details
    const throttled = retryAfterMs > 0 || status === 429
    const cause = error.kind === 'credentials' ? 'credentials' : throttled ? 'throttled' : 'outage'
    this.failing.add(object)
    if (cause === 'outage' && !this.state && this.failing.size < OUTAGE_OBJECTS) return

    const strikes = (this.state?.strikes ?? 0) + (this.isActive ? 0 : 1)
    const cap = cause === 'credentials' ? Infinity : LONGEST_OUTAGE_PAUSE_MS
    const waitMs =
      Math.min(retryAfterMs, LONGEST_RETRY_AFTER_MS) || Math.min(backoffMs(strikes, settings), cap)
    const until = Date.now() + waitMs
    // Requests that were in flight together fail together, and count once.
    if (this.isActive && (retryAfterMs === 0 || until <= (this.state?.until ?? 0))) return
    this.log[cause === 'credentials' ? 'error' : 'warn'](
      { cause, waitMs },
      `Sending DOIs is paused. ${error.message}`,
    )
    await this.set({ cause, reason: error.message, until, strikes, at: Date.now() })
  }

  async noteSuccess(): Promise<void> {
    this.failing.clear()
    if (!this.state || this.isActive) return
    this.log.info('The registrar answers again: sending DOIs resumes')
    await this.set(null)
  }

  /** After a start or a change of settings, which may be the cure. `Retry-After` still stands. */
  async probeNow(): Promise<void> {
    const state = await this.refresh()
    if (state && state.cause !== 'throttled') await this.set({ ...state, until: 0, strikes: 0 })
  }

  private async set(state: PauseState | null): Promise<void> {
    this.state = state
    this.writing++
    try {
      await saveFact(this.db, FACT, { note: state && JSON.stringify(state) })
    } finally {
      this.writing--
      this.changes++
    }
  }
}

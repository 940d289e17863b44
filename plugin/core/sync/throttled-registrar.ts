import { setTimeout as sleep } from 'node:timers/promises'
import type { Knex } from 'knex'
import pLimit from 'p-limit'
import { latestPlausibleTime } from '../clock.js'
import type { LiveSettings } from '../config/live-settings.js'
import type { Settings } from '../config/settings.js'
import { bytesInTurns, isLarge, turnIfLarge } from '../large-text.js'
import { takeFromCounter } from '../ledger/facts.js'
import type { Log } from '../log.js'
import { openTransport } from '../registrars/http.js'
import { createRegistrar } from '../registrars/index.js'
import { excerptOf, quote } from '../registrars/quote.js'
import {
  type HttpReply,
  type HttpRequest,
  type Registrar,
  RegistrarError,
} from '../registrars/registrar.js'
import { Environment } from './environment.js'
import { Pause } from './pause.js'
import { Interruption } from './retry-policy.js'

/** Requests arrive a little early or late, and still no minute may hold too many. */
const HEADROOM = 1.02
const MOST_INSTANCES = 32

export interface Call<Result> {
  result: Result
  /** The last reply, fit for the history. */
  reply: string
}

export interface CallOptions {
  /** The object that the worker is at. Its failures count towards a pause, and a pause stops it. */
  object?: string
  /** Runs before each request that writes, after all waiting. It may throw to stop the request. */
  beforeWrite?: () => Promise<void>
  onSend?: (request: HttpRequest) => void
  /** Nothing of the answer goes into the ledger. */
  passive?: boolean
}

/** The one way to the registrar: so many at a time, within the rate budget, and not during a pause. */
export class ThrottledRegistrar {
  readonly pause: Pause
  readonly environment: Environment
  private readonly transport = openTransport()
  private readonly inFlight = pLimit(1)
  private readonly closing = new AbortController()

  constructor(
    private readonly db: Knex,
    private readonly live: LiveSettings,
    log: Log,
  ) {
    this.pause = new Pause(db, log)
    this.environment = new Environment(db)
  }

  /** Whether requests wait for others to end. */
  get hasQueue(): boolean {
    return this.inFlight.pendingCount > 0
  }

  async call<Result>(
    settings: Settings,
    operation: (registrar: Registrar) => Promise<Result>,
    options: CallOptions = {},
  ): Promise<Call<Result>> {
    let quoteReply = (): string => ''
    const send = async (given: HttpRequest): Promise<HttpReply> => {
      const { body } = given
      const request =
        typeof body === 'string' && isLarge(body)
          ? { ...given, body: await bytesInTurns(body) }
          : given
      this.checkOpen(settings, options)
      await this.waitForRateLimit(settings)
      this.checkOpen(settings, options)
      if (request.method !== 'GET') await options.beforeWrite?.()
      options.onSend?.(request)
      const { timeoutMs, contact } = settings
      const answer = await this.transport.send(request, { timeoutMs, contact })
      quoteReply = () => `${answer.status} ${quote(excerptOf(answer), request)}`
      await turnIfLarge(answer.body)
      return answer
    }
    // A failure is noted before the next in line may go.
    const attempt = (): Promise<Result> =>
      operation(createRegistrar(settings.registrar, settings, send)).catch(async (error) => {
        await this.noteFailure(error, settings, options)
        throw error
      })

    await this.environment.check(settings)
    this.inFlight.concurrency = this.live.current.concurrency
    const result = await this.inFlight(attempt)
    // The next in line leaves before this reply is worked on: undici takes two turns to reuse a socket.
    if (this.hasQueue) await sleep(1)
    if (!options.passive) await this.environment.remember(settings)
    return { result, reply: quoteReply() }
  }

  /** Aborts what is in flight. */
  async close(): Promise<void> {
    this.closing.abort()
    await this.transport.close()
  }

  private async noteFailure(
    error: unknown,
    settings: Settings,
    { object }: CallOptions,
  ): Promise<void> {
    if (
      !(error instanceof RegistrarError) ||
      error.kind === 'refused' ||
      this.closing.signal.aborted
    )
      return
    if (object || error.details.retryAfterMs)
      await this.pause.noteFailure(object ?? '', error, settings)
  }

  /** Somebody who waits for an answer may try during an outage, but not against `Retry-After`. */
  private checkOpen(settings: Settings, { object }: CallOptions): void {
    const { isActive, state } = this.pause
    if (this.closing.signal.aborted) throw new Interruption('The server is closing')
    if (this.live.current !== settings) throw new Interruption('The settings have just changed')
    if (isActive && (object || state?.cause === 'throttled')) throw new Interruption(state?.reason)
  }

  /**
   * Books the next free moment in the budget that all instances share. Evenly spaced moments keep
   * every minute within the limit; the fixed windows of the usual limiters allow twice as much.
   */
  private async waitForRateLimit({ rateLimit: perMinute, concurrency }: Settings): Promise<void> {
    if (perMinute === 0) return
    const spacingUs = Math.ceil((60e6 * HEADROOM) / perMinute)
    // Nobody can have booked that far ahead, but by a wrong clock.
    const ceilingUs = latestPlausibleTime() * 1000 + spacingUs * concurrency * MOST_INSTANCES
    const slotUs = await takeFromCounter(this.db, 'budget', Date.now() * 1000, spacingUs, ceilingUs)
    const waitMs = Math.ceil(slotUs / 1000) - Date.now()
    if (waitMs <= 0) return
    await sleep(waitMs, undefined, { signal: this.closing.signal }).catch(() => {})
    await this.pause.refresh()
  }
}

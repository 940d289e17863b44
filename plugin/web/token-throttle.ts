import { LRUCache } from 'lru-cache'
import { digestOf } from '../core/digest.js'
import type { Core } from '../core/feature.js'
import type { Proof } from './admin-token.js'
import { HttpError } from './errors.js'

const MOST_GUESSES = 10
const WINDOW_MS = 60_000
const MOST_TRACKED = 10_000

/**
 * Counts each client's wrong admin tokens. A client that is over the limit is refused the right
 * one too, or its guessing would go on. The same wrong token again is no new guess.
 */
export class TokenThrottle {
  private static readonly all = new WeakMap<Core, TokenThrottle>()
  private readonly guesses = new LRUCache<string, Set<string>>({
    max: MOST_TRACKED,
    ttl: WINDOW_MS,
  })
  /** A forged cookie is a guess too, so only sessions that were accepted before are exempt. */
  private readonly sessions = new LRUCache<string, true>({ max: MOST_TRACKED })
  private blockingUntil = 0
  private uncounted = 0

  static of(core: Core): TokenThrottle {
    const throttle = this.all.get(core) ?? new TokenThrottle()
    this.all.set(core, throttle)
    return throttle
  }

  get mayBlockAnybody(): boolean {
    return this.uncounted >= MOST_GUESSES || performance.now() < this.blockingUntil
  }

  /** A guess is counted only once the host has said whose it is, and a burst must not outrun that. */
  async whileUncounted<Result>(asking: Promise<Result>): Promise<Result> {
    this.uncounted++
    return asking.finally(() => this.uncounted--)
  }

  isBlocked(client: string): boolean {
    return (this.guesses.get(client)?.size ?? 0) >= MOST_GUESSES
  }

  noteWrong(client: string, text: string): void {
    const tried = this.guesses.get(client) ?? new Set()
    if (tried.size === 0) this.guesses.set(client, tried)
    if (tried.add(digestOf(text)).size >= MOST_GUESSES)
      this.blockingUntil = performance.now() + WINDOW_MS
  }

  noteSession(session: Proof | null): void {
    if (session?.isRight) this.sessions.set(session.text, true)
  }

  knowsSession(session: Proof | null): boolean {
    return session?.isRight === true && this.sessions.has(session.text)
  }

  refusal(client: string): HttpError {
    const seconds = Math.max(Math.ceil(this.guesses.getRemainingTTL(client) / 1000), 1)
    const message = `Too many wrong admin tokens came from this address. Try again in ${seconds} seconds.`
    return Object.assign(new HttpError(429, 'DOI_TOO_MANY_TRIES', message), { retryAfter: seconds })
  }
}

/** One IPv6 client has a whole /64 network of addresses. */
export function clientAt(ip = ''): string {
  if (!ip.includes(':') || ip.includes('.')) return `address ${ip}`
  const [head = [], tail = []] = ip.split('::').map((part) => part.split(':').filter(Boolean))
  const zeros = Array<string>(Math.max(8 - head.length - tail.length, 0)).fill('0')
  return `network ${[...head, ...zeros, ...tail].slice(0, 4).join(':')}`
}

import type { RegistrarName } from './names.js'

export interface SandboxRequest<Api = RegistrarName> {
  api: Api
  method: string
  /** Below the API's base, as it was sent, with its query: `/id/doi:10.5072/fk2abc`. */
  path: string
  /** Without `authorization`. */
  headers: Record<string, string | undefined>
  body: string
  /** Null until it is answered, and for good where a fault cut it off before that. */
  status: number | null
  /** When it arrived, in milliseconds since 1970. */
  at: number
}

export const FAULT_MODES = ['reply', 'reset', 'hang', 'lose-reply', 'endless'] as const

export interface Fault<Api = RegistrarName> {
  /** Only `lose-reply` carries the request out. Default: `reply`. */
  mode?: (typeof FAULT_MODES)[number]
  /** Default: 503, and 200 for `endless`. */
  status?: number
  /** Default: the API's own words for that status. */
  body?: string
  headers?: Record<string, string>
  /** Default: until healed. */
  times?: number
  /** The share of matching requests that fail, from 0 to 1. The same seed fails the same ones. */
  rate?: number
  when?: (request: SandboxRequest<Api>) => boolean
}

export interface Hold<Api = RegistrarName> {
  arrived: Promise<SandboxRequest<Api>>
  release(this: void): void
}

export interface TrafficOptions {
  /** How many of the newest requests the log keeps; 0 for none. Default: all. */
  maxRequests?: number
  /** For faults with a `rate`. */
  seed?: number
}

interface PendingHold<Api> {
  when: Fault<Api>['when']
  pass(request: SandboxRequest<Api>): Promise<void>
}

/** What happens to a request before a service sees it: the log, holds and faults. */
export class Traffic<Api = RegistrarName> {
  readonly requests: SandboxRequest<Api>[] = []
  readonly #maxRequests: number
  readonly #holds = new Set<PendingHold<Api>>()
  #faults: (Fault<Api> & { times: number })[] = []
  #random: number

  constructor({ maxRequests = Infinity, seed = 1 }: TrafficOptions) {
    this.#maxRequests = maxRequests
    this.#random = seed
  }

  /** Logs the request, and resolves when no hold keeps it waiting. */
  async admit(request: SandboxRequest<Api>): Promise<void> {
    if (this.requests.push(request) > this.#maxRequests) this.requests.shift()
    const pending = [...this.#holds].find(({ when }) => when?.(request) ?? true)
    if (!pending) return
    this.#holds.delete(pending)
    await pending.pass(request)
  }

  hold(when: Fault<Api>['when']): Hold<Api> {
    let arrive: (request: SandboxRequest<Api>) => void
    let open: () => void
    const arrived = new Promise<SandboxRequest<Api>>((resolve) => (arrive = resolve))
    const released = new Promise<void>((resolve) => (open = resolve))
    const pending: PendingHold<Api> = {
      when,
      pass(request) {
        arrive(request)
        return released
      },
    }
    this.#holds.add(pending)
    return {
      arrived,
      release: () => {
        this.#holds.delete(pending)
        open()
      },
    }
  }

  fail(fault: Fault<Api>): void {
    if (fault.mode !== undefined && !FAULT_MODES.includes(fault.mode)) {
      const message = `A fault's mode is "${fault.mode}": expected ${FAULT_MODES.join(', ')}`
      throw Object.assign(new Error(message), { code: 'DOI_SANDBOX_FAULT' })
    }
    this.#faults.push({ ...fault, times: fault.times ?? Infinity })
  }

  heal(): void {
    this.#faults = []
  }

  /** The oldest fault that applies to this request. */
  faultFor(request: SandboxRequest<Api>): Fault<Api> | undefined {
    const fault = this.#faults.find(
      ({ times, when, rate }) =>
        times > 0 && (when?.(request) ?? true) && (rate === undefined || this.#draw() < rate),
    )
    if (fault) fault.times -= 1
    return fault
  }

  #draw(): number {
    this.#random = (Math.imul(this.#random, 1664525) + 1013904223) >>> 0
    return this.#random / 2 ** 32
  }
}

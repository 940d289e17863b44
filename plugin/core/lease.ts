export interface LeaseOptions {
  /** How often the heartbeat renews it. */
  renewEveryMs: number
  /** Resolves to false where another instance has taken the lease. */
  renew(): Promise<boolean | void>
  /** Gives it up, after the last renewal. */
  release?(): Promise<unknown>
  /** A renewal that fails is tried again with the next heartbeat. */
  onError?(error: unknown): void
}

/** Three tries before it runs out, so that one slow renewal loses nothing. */
export function renewalInterval(leaseMs: number): number {
  return leaseMs / 3
}

/**
 * Keeps a claim in the ledger alive while its work goes on. The claim has an end time, so it runs
 * out by itself when its instance dies.
 */
export class Lease {
  private readonly lost = new AbortController()
  private readonly heartbeat: NodeJS.Timeout
  private renewal: Promise<void> | undefined

  /** The caller has taken the claim, and must call `end`. */
  constructor(private readonly options: LeaseOptions) {
    this.heartbeat = setInterval(() => this.beat(), options.renewEveryMs).unref()
  }

  static async during<Result>(options: LeaseOptions, work: () => Promise<Result>): Promise<Result> {
    const lease = new Lease(options)
    try {
      return await work()
    } finally {
      await lease.end()
    }
  }

  /** Aborted once another instance has taken over. */
  get signal(): AbortSignal {
    return this.lost.signal
  }

  async end(): Promise<void> {
    clearInterval(this.heartbeat)
    await this.renewal
    await this.options.release?.()
  }

  private beat(): void {
    this.renewal ??= this.options
      .renew()
      .then((isHeld) => (isHeld === false ? this.lost.abort() : undefined))
      .catch((error: unknown) => this.options.onError?.(error))
      .finally(() => (this.renewal = undefined))
  }
}

import { setImmediate as nextTurn } from 'node:timers/promises'

export interface LoopOptions {
  /** The longest wait between two rounds. */
  pollMs: number
  /** May resolve to a shorter wait. */
  round(): Promise<number | void> | void
  onError(error: unknown): void
}

/** Runs one round at a time in the background: after a wait, or at once when it is woken. */
export class Loop {
  stopped = false
  private running: Promise<void> | undefined
  private woken = false
  private endWait: (() => void) | undefined

  constructor(private readonly options: LoopOptions) {}

  start(): void {
    this.running ??= this.repeat()
  }

  /** During a round, this makes another follow it. */
  wake(): void {
    this.woken = true
    this.endWait?.()
  }

  /** Resolves once the round that is under way has ended. */
  async stop(): Promise<void> {
    this.stopped = true
    this.wake()
    await this.running
  }

  private async repeat(): Promise<void> {
    const { options } = this
    for (let waitMs = options.pollMs; ;) {
      if (!this.woken && waitMs > 0) await this.wait(waitMs)
      // SQLite answers at once, so without this the loop would never let the host's requests in.
      await nextTurn()
      if (this.stopped) return
      this.woken = false
      waitMs = options.pollMs
      try {
        waitMs = Math.min(waitMs, (await options.round()) ?? waitMs)
      } catch (error) {
        options.onError(error)
      }
    }
  }

  private async wait(ms: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined
    await new Promise<void>((resolve) => {
      this.endWait = resolve
      timer = setTimeout(resolve, ms).unref()
    })
    clearTimeout(timer)
  }
}

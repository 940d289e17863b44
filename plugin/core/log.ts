import type { FastifyBaseLogger } from 'fastify'

/** As much of the host's logger as the plugin uses. */
export type Log = Pick<FastifyBaseLogger, 'debug' | 'info' | 'warn' | 'error'>

/** Logs a failure once, and not at every poll that meets it again. */
export class FailureLog {
  private last: string | undefined

  constructor(private readonly log: Log) {}

  report(message: string): void {
    if (message !== this.last) this.log.error(message)
    this.last = message
  }

  clear(): void {
    this.last = undefined
  }
}

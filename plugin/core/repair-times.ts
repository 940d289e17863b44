import { ClockWatch, latestPlausibleTime } from './clock.js'
import type { Part } from './feature.js'
import { withoutStatement } from './ledger/database.js'
import { resetFutureRows } from './ledger/queue.js'
import { FailureLog } from './log.js'
import { Loop } from './loop.js'
import type { Worker, WorkerContext } from './sync/worker.js'

const POLL_MS = 250

/** Frees the work that a clock set too far ahead has put off, or left leased. */
export function repairTimes(service: WorkerContext & { parts: Part[]; worker: Worker }): Part {
  const { ledger, log } = service
  const clock = new ClockWatch()
  const failures = new FailureLog(log)
  const loop = new Loop({
    pollMs: POLL_MS,
    async round() {
      if (!clock.isCheckDue()) return
      const count = await resetFutureRows(ledger.db, latestPlausibleTime())
      if (count > 0) {
        log.warn(
          `${count} queued objects had times in the future, and are due now. Check the clocks.`,
        )
        service.worker.wake()
      }
      for (const part of service.parts) await part.repairTimes?.()
      failures.clear()
    },
    onError: (error) =>
      failures.report(`The ledger's times were not checked: ${withoutStatement(error)}`),
  })
  return { start: () => loop.start(), stop: () => loop.stop() }
}

import { messageOf } from '../../../hooks/errors.js'
import { latestPlausibleTime } from '../clock.js'
import type { Settings } from '../config/settings.js'
import { Lease, renewalInterval } from '../lease.js'
import { findFact, saveNoteIfUnset, swapFact } from '../ledger/facts.js'
import { pruneHistory } from '../ledger/history.js'
import { pruneRuns } from '../ledger/runs.js'
import { Loop } from '../loop.js'
import type { BulkContext } from './context.js'

const TICK_MS = 250
const HOUR_MS = 3_600_000
/** After a failure, and between checks of what other instances have done. */
const LONGEST_WAIT_MS = 60_000

interface PeriodicTask {
  /** How often. Unset or 0: not at all. */
  everyMs(settings: Settings): number | undefined | false
  run(context: BulkContext): Promise<unknown>
}

const TASKS: Record<string, PeriodicTask> = {
  // It stands in for hooks, so like them it queues while sending is off.
  follow: {
    everyMs: ({ followMs }) => followMs,
    run: async (context) => (await import('./sweep.js')).follow(context),
  },
  sweep: {
    everyMs: ({ enabled, sweepMs }) => enabled && sweepMs,
    run: async (context) => (await import('./sweep.js')).sweep(context),
  },
  verify: {
    everyMs: ({ enabled, verifyMs }) => enabled && verifyMs,
    async run(context) {
      const { verify } = await import('./verify.js')
      await verify(
        context,
        { repair: context.settings.current.verifyRepairs },
        { unattended: true },
      )
    },
  },
  prune: { everyMs: ({ historyDays }) => historyDays > 0 && HOUR_MS, run: prune },
}

async function prune({ ledger, settings }: BulkContext): Promise<void> {
  const before = Date.now() - settings.current.historyDays * 24 * HOUR_MS
  await pruneHistory(ledger, before)
  await pruneRuns(ledger.db, before)
}

/**
 * Runs each periodic task on one instance at a time. A task's fact holds when it last began
 * (the note) and until when an instance has it (the counter), so restarts do not move the schedule.
 */
export class Schedule {
  private readonly running = new Map<string, Promise<void>>()
  private readonly nextCheck = new Map<string, { at: number; everyMs: number }>()
  private readonly loop = new Loop({
    pollMs: TICK_MS,
    round: () => this.tick(),
    onError: (error) => this.context.log.error(`The schedule failed: ${messageOf(error)}`),
  })

  constructor(private readonly context: BulkContext) {}

  start(): void {
    this.loop.start()
  }

  async stop(): Promise<void> {
    await this.loop.stop()
    await Promise.all(this.running.values())
  }

  private tick(): void {
    const { context } = this
    for (const [name, task] of Object.entries(TASKS)) {
      const everyMs = task.everyMs(context.settings.current)
      const next = this.nextCheck.get(name)
      if (
        !everyMs ||
        this.running.has(name) ||
        (next?.everyMs === everyMs && next.at > performance.now())
      )
        continue
      const attempt = async (): Promise<void> => {
        const waitMs = await this.runIfDue(`chore ${name}`, task, everyMs).catch((error) => {
          if (!context.stopped)
            context.log.error(
              `The periodic ${name} failed, and will be tried again: ${messageOf(error)}`,
            )
          return everyMs
        })
        this.nextCheck.set(name, {
          at: performance.now() + Math.min(waitMs, LONGEST_WAIT_MS),
          everyMs,
        })
        this.running.delete(name)
      }
      this.running.set(name, attempt())
    }
  }

  /** Resolves to how long there is nothing to do. */
  private async runIfDue(name: string, task: PeriodicTask, everyMs: number): Promise<number> {
    const { db } = this.context.ledger
    const { leaseMs } = this.context.settings.current
    const fact = (await findFact(db, name)) ?? {
      note: await saveNoteIfUnset(db, name, '0'),
      counter: 0,
    }
    const now = Date.now()
    const isOfWrongClock =
      Number(fact.note) > latestPlausibleTime() || fact.counter > latestPlausibleTime() + leaseMs
    const dueInMs = isOfWrongClock ? 0 : Math.max(Number(fact.note) + everyMs, fact.counter) - now
    if (dueInMs > 0) return dueInMs

    let lease = fact.counter
    const hold = async (counter: number, note = fact.note): Promise<boolean> => {
      const held = await swapFact(db, name, lease, { counter, note })
      if (held) lease = counter
      return held
    }
    if (!(await hold(now + leaseMs))) return 0
    let began = fact.note
    const options = {
      renewEveryMs: renewalInterval(leaseMs),
      renew: () => hold(Date.now() + leaseMs),
      // Never the same value twice, or a slow instance could swap what it read before this run.
      release: () => hold(Date.now(), began),
    }
    await Lease.during(options, async () => {
      await task.run(this.context)
      began = String(now)
    })
    return 0
  }
}

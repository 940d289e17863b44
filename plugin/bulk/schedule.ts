import { messageOf } from '../../hooks/errors.js'
import type { Settings } from '../config/settings.js'
import { findFact, settleNote, swapFact } from '../ledger/facts.js'
import { pruneHistory } from '../ledger/history.js'
import { pruneRuns } from '../ledger/runs.js'
import type { Part, Service } from '../service.js'
import { follow, sweep } from './sweep.js'
import { verify } from './verify.js'

const TICK_MS = 250
const HOUR_MS = 3_600_000
/** After a failure, and between looks at what other instances have done. */
const LONGEST_WAIT_MS = 60_000

interface Chore {
  /** How often. Unset or 0: not at all. */
  everyMs(settings: Settings): number | undefined | false
  run(service: Service): Promise<unknown>
}

const CHORES: Record<string, Chore> = {
  // It stands in for hooks, so like them it queues while sending is off.
  follow: { everyMs: ({ followMs }) => followMs, run: follow },
  sweep: { everyMs: ({ enabled, sweepMs }) => enabled && sweepMs, run: sweep },
  verify: {
    everyMs: ({ enabled, verifyMs }) => enabled && verifyMs,
    run: (service) =>
      verify(service, { repair: service.settings.current.verifyRepairs }, { unattended: true }),
  },
  prune: { everyMs: ({ historyDays }) => historyDays > 0 && HOUR_MS, run: prune },
}

async function prune({ ledger, settings }: Service): Promise<void> {
  const before = Date.now() - settings.current.historyDays * 24 * HOUR_MS
  await pruneHistory(ledger.db, before)
  await pruneRuns(ledger.db, before)
}

/**
 * Runs each periodic chore on one instance at a time. A chore's fact holds when it last began
 * (the note) and until when an instance has it (the counter), so restarts do not move the schedule.
 */
export class Schedule implements Part {
  private readonly running = new Map<string, Promise<void>>()
  private readonly nextLook = new Map<string, { at: number; everyMs: number }>()
  private timer: NodeJS.Timeout | undefined

  constructor(private readonly service: Service) {}

  start(): void {
    this.timer = setInterval(() => this.tick(), TICK_MS).unref()
  }

  async stop(): Promise<void> {
    clearInterval(this.timer)
    await Promise.all(this.running.values())
  }

  private tick(): void {
    const { service } = this
    for (const [name, chore] of Object.entries(CHORES)) {
      const everyMs = chore.everyMs(service.settings.current)
      const next = this.nextLook.get(name)
      if (!everyMs || this.running.has(name) || (next?.everyMs === everyMs && next.at > Date.now()))
        continue
      const attempt = async (): Promise<void> => {
        const waitMs = await this.runIfDue(`chore ${name}`, chore, everyMs).catch((error) => {
          if (!service.stopped)
            service.log.error(
              `The periodic ${name} failed, and will be tried again: ${messageOf(error)}`,
            )
          return everyMs
        })
        this.nextLook.set(name, { at: Date.now() + Math.min(waitMs, LONGEST_WAIT_MS), everyMs })
        this.running.delete(name)
      }
      this.running.set(name, attempt())
    }
  }

  /** Resolves to how long there is nothing to do. */
  private async runIfDue(name: string, chore: Chore, everyMs: number): Promise<number> {
    const { db } = this.service.ledger
    const { leaseMs } = this.service.settings.current
    const fact = (await findFact(db, name)) ?? { note: await settleNote(db, name, '0'), counter: 0 }
    const now = Date.now()
    const dueInMs = Math.max(Number(fact.note) + everyMs, fact.counter) - now
    if (dueInMs > 0) return dueInMs

    let lease = fact.counter
    const hold = async (counter: number, note = fact.note): Promise<boolean> => {
      const held = await swapFact(db, name, lease, { counter, note })
      if (held) lease = counter
      return held
    }
    if (!(await hold(now + leaseMs))) return 0
    let renewing: Promise<unknown> = Promise.resolve()
    const renew = (): void =>
      void (renewing = renewing.then(() => hold(Date.now() + leaseMs)).catch(() => {}))
    const heartbeat = setInterval(renew, leaseMs / 3).unref()
    let began = fact.note
    try {
      await chore.run(this.service)
      began = String(now)
      return 0
    } finally {
      clearInterval(heartbeat)
      await renewing
      // Never the same value twice, or a slow instance could swap what it read before this run.
      await hold(Date.now(), began)
    }
  }
}

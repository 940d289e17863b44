import type { LiveSettings } from '../config/live-settings.js'
import type { Ledger } from '../ledger/ledger.js'
import { hasDueWork } from '../ledger/queue.js'
import type { Pause } from './pause.js'
import type { Worker } from './worker.js'

/** How soon a waiting caller sees what another instance has done. */
const POLL_MS = 100

/** Asks `isOver` after each job of this instance, and now and then, until it says yes. */
export async function waitUntil(
  worker: Worker,
  isOver: () => Promise<boolean>,
  deadline = Infinity,
): Promise<void> {
  let alarm = (): void => {}
  let progressed = false
  const onProgress = (): void => {
    progressed = true
    alarm()
  }
  worker.events.on('progress', onProgress)
  try {
    while (!worker.stopped && !(await isOver()) && Date.now() < deadline) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, Math.min(progressed ? 0 : POLL_MS, deadline - Date.now()))
        alarm = () => {
          clearTimeout(timer)
          resolve()
        }
      })
      progressed = false
    }
  } finally {
    worker.events.off('progress', onProgress)
  }
}

/** Resolves when nothing is due or in flight. During a pause, and while disabled, nothing is due. */
export async function flush(
  worker: Worker,
  ledger: Ledger,
  settings: LiveSettings,
  pause: Pause,
): Promise<void> {
  const since = Date.now()
  const isHeldBack = (): boolean => !settings.current.enabled || (pause.state?.until ?? 0) > since
  const isDrained = async (): Promise<boolean> =>
    isHeldBack() || !(await hasDueWork(ledger.db, worker.repositories, since))
  let asked = 0
  worker.wake()
  await waitUntil(worker, async () => {
    if (worker.running.size > 0 && Date.now() - asked < POLL_MS) return false
    asked = Date.now()
    if (!(await isDrained())) return false
    await Promise.all(worker.running)
    return worker.stopped || isDrained()
  })
}

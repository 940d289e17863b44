import { latestPlausibleTime } from '../../core/clock.js'
import { findFact, swapFact } from '../../core/ledger/facts.js'
import { ALERT_INTERVAL_MS, LAST_MAILED } from './observer.js'
import type { MailCore } from './properties.js'

/** Brings back every time that lies further ahead than the settings could have put it. */
export async function repairTimes({ ledger: { db }, settings }: MailCore): Promise<void> {
  const { leaseMs, retryMaxMs, mailQuietMs, mailMaxWaitMs } = settings.current
  const now = Date.now()
  const latest = latestPlausibleTime()
  await db('doi_outbox_lease')
    .where('lease', '>', latest + leaseMs)
    .update({ lease: now + leaseMs })

  for (const name of Object.values(LAST_MAILED)) {
    const mailed = (await findFact(db, name))?.counter ?? 0
    if (mailed > latest) await swapFact(db, name, mailed, { counter: 0 })
  }

  const longestWaits = [
    { awaits: null, ms: retryMaxMs, due: now },
    { awaits: 'flush', ms: Math.max(mailQuietMs, ALERT_INTERVAL_MS), due: now },
    { awaits: 'backlog', ms: mailMaxWaitMs, due: now + mailMaxWaitMs },
  ]
  for (const { awaits, ms, due } of longestWaits) {
    const late = db('doi_outbox')
      .where({ awaits })
      .where('due', '>', latest + ms)
    // Read first, since on MySQL an update would make jobs wait to insert.
    if (await late.clone().first('serial')) await late.update({ due })
  }
}

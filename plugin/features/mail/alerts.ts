import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Knex } from 'knex'
import { oneLine } from '../../../crosswalks/values/text.js'
import { findHolds } from '../../core/ledger/holds.js'
import { findObject } from '../../core/ledger/objects.js'
import { type Ref, refOf } from '../../core/ledger/ref.js'
import { counted } from '../../web/pages/format.js'
import { Listing, type Message } from './message.js'
import { type Batch, entriesIn } from './outbox.js'
import type { MailCore } from './properties.js'

interface Alert {
  filename: string
  columns: string[]
  /** Null where the alert no longer applies to the object. */
  cellsOf(db: Knex, ref: Ref): Promise<(string | null)[] | null>
  summary(count: number): string
  advice: string
}

type Writer = (core: MailCore, batch: Batch, closed: AbortSignal) => Promise<Message | null>

export const failureDigest: Writer = (...given) =>
  digest(...given, {
    filename: 'failures.csv',
    columns: ['Object', 'DOI', 'Code', 'Cause'],
    async cellsOf(db, ref) {
      const entry = await findObject(db, { ref })
      return entry?.state === 'failed' ? [entry.id, entry.doi, entry.code, entry.error] : null
    },
    summary: (count) => `${counted(count, 'DOI')} failed`,
    advice: 'Correct the cause, then save the object again or retry it: fastify-doi retry',
  })

export const holdDigest: Writer = (...given) =>
  digest(...given, {
    filename: 'held.csv',
    columns: ['Object', 'DOI', 'Reason', 'Details'],
    async cellsOf(db, ref) {
      const hold = (await findHolds(db, [ref])).get(ref)
      return hold?.decision === 'held' ? [hold.id, hold.doi, hold.reason, hold.message] : null
    },
    summary: (count) => `${counted(count, 'DOI')} held for your decision`,
    advice:
      'Nothing is sent for them until you approve or reject it. See what would change: fastify-doi held',
  })

/** Tells an admin of those objects in the batch to which the alert still applies. Null without any. */
async function digest(
  { ledger, settings }: MailCore,
  batch: Batch,
  closed: AbortSignal,
  alert: Alert,
): Promise<Message | null> {
  const listing = new Listing(alert.filename, alert.columns)
  const listed = new Set<Ref>()
  let unread = batch.size
  for await (const outboxEntry of entriesIn(ledger.db, batch)) {
    if (listing.isFull) break
    unread--
    await nextTurn(undefined, { signal: closed })
    const ref = refOf(outboxEntry)
    const cells = await alert.cellsOf(ledger.db, ref)
    if (!cells || listed.has(ref)) continue
    listed.add(ref)
    listing.add(cells.map((cell) => oneLine(cell ?? '')))
  }
  if (listing.count === 0) return null
  const summary = `${alert.summary(listing.count + unread)} at ${settings.current.publisher}`
  return listing.message(summary, `${summary}.\n${alert.advice}`, unread)
}

/** Null where the pause is over. */
export async function pauseAlert(core: MailCore): Promise<Message | null> {
  const pause = await core.pause.refresh()
  if (!pause) return null
  return {
    subject: `Sending DOIs is paused at ${core.settings.current.publisher}`,
    text: [
      'The registrar refuses the account, so no DOI is registered or updated.',
      `The latest attempt: ${oneLine(pause.reason)}`,
      'Check doi.username and doi.password. The queue is kept, and sending resumes by itself.\n',
    ].join('\n\n'),
  }
}

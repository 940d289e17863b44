import { setImmediate as nextTurn } from 'node:timers/promises'
import { oneLine } from '../../../crosswalks/values/text.js'
import { findObject } from '../../core/ledger/objects.js'
import { type Ref, refOf } from '../../core/ledger/ref.js'
import { counted } from '../../web/pages/format.js'
import { Listing, type Message } from './message.js'
import { type Batch, entriesIn } from './outbox.js'
import type { MailCore } from './properties.js'

/** Tells an admin of those objects in the batch that are still failed. Null where none is. */
export async function failureDigest(
  { ledger, settings }: MailCore,
  batch: Batch,
  closed: AbortSignal,
): Promise<Message | null> {
  const listing = new Listing('failures.csv', ['Object', 'DOI', 'Code', 'Cause'])
  const listed = new Set<Ref>()
  let unread = batch.size
  for await (const outboxEntry of entriesIn(ledger.db, batch)) {
    if (listing.isFull) break
    unread--
    await nextTurn(undefined, { signal: closed })
    const ref = refOf(outboxEntry)
    const entry = await findObject(ledger.db, { ref })
    if (entry?.state !== 'failed' || listed.has(ref)) continue
    listed.add(ref)
    listing.add([entry.id, entry.doi, entry.code, entry.error].map((cell) => oneLine(cell ?? '')))
  }
  if (listing.count === 0) return null
  const summary = `${counted(listing.count + unread, 'DOI')} failed at ${settings.current.publisher}`
  const advice = 'Correct the cause, then save the object again or retry it: fastify-doi retry'
  return listing.message(summary, `${summary}.\n${advice}`, unread)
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

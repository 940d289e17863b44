import type { Knex } from 'knex'
import { oneLine } from '../../../crosswalks/values/text.js'
import type { Notification } from '../../core/feature.js'
import { parseAddress } from './addresses.js'
import { clipped, type Message } from './message.js'
import { addEntries, type Batch, entriesIn } from './outbox.js'
import type { MailCore } from './properties.js'

/** Its JSON fits MySQL's `text`. */
const LONGEST_TEXT = 10_000

export async function addNotification(
  { log }: MailCore,
  trx: Knex.Transaction,
  { to, about, subject, text }: Notification,
): Promise<void> {
  const address = parseAddress(to)
  if (!address)
    return log.warn({ object: about.id }, 'A mail is not sent: its recipient has no valid address')
  const message: Message = {
    subject: clipped(oneLine(subject), 200),
    text: clipped(text, LONGEST_TEXT),
  }
  const timing = { kind: 'message', awaits: null, due: Date.now() } as const
  await addEntries(trx, [
    { ...about, ...timing, address, name: null, doi: null, content: JSON.stringify(message) },
  ])
}

export async function storedMessage({ ledger }: MailCore, batch: Batch): Promise<Message | null> {
  for await (const { content } of entriesIn(ledger.db, batch))
    if (content) return JSON.parse(content) as Message
  return null
}

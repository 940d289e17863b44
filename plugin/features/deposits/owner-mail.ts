import type { Knex } from 'knex'
import { type Deposit, nameOf, titleOf } from './deposit.js'
import type { DepositCore } from './properties.js'

// That a deposit is minted is told by the mail that any object's contacts get.

const WORDS = {
  failed: {
    subject: 'Your deposit needs you',
    news: 'could not be published. Its DOI stays yours. Please try again from its page, and tell an admin if that does not help',
  },
  rejected: {
    subject: 'Your deposit was not accepted',
    news: 'was not accepted, so its DOI is not registered',
  },
  withdrawn: {
    subject: 'Your deposit was withdrawn',
    news: 'was withdrawn by an admin, and its files are closed',
  },
  restored: { subject: 'Your deposit was restored', news: 'was restored by an admin' },
}

export async function tellOwner(
  { notify, site }: DepositCore,
  trx: Knex.Transaction,
  deposit: Deposit,
  event: keyof typeof WORDS,
  reason?: string | null,
): Promise<void> {
  const { id, doi, email } = deposit
  if (!email) return
  const { subject, news } = WORDS[event]
  const title = titleOf(deposit)
  const paragraphs = [
    'Hello,',
    `Your deposit “${title}” (${doi}) ${news}.`,
    reason && `The reason: ${reason}`,
    `${site.url}/deposits/${id}`,
  ]
  const text = `${paragraphs.filter(Boolean).join('\n\n')}\n`
  await notify(trx, { to: email, about: nameOf(id), subject: `${subject}: ${title}`, text })
}

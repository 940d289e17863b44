import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'
import { oneLine } from '../../../crosswalks/values/text.js'
import type { RepositoryObject } from '../../../hooks/repository.js'
import { findFact, saveFact } from '../../core/ledger/facts.js'
import { saveObject } from '../../core/ledger/objects.js'
import type { Log } from '../../core/log.js'
import type { Outcome } from '../../core/sync/outcome.js'
import { parseAddress } from './addresses.js'
import { clipped } from './message.js'
import { addEntries, type OutboxEntry, type Recipient } from './outbox.js'
import type { MailSettings } from './properties.js'

/** Each one's counter is when the admin was last sent that kind of mail. */
export const LAST_MAILED = { failure: 'mail.failures', hold: 'mail.holds' }
/** Its counter is 1 from when the admin is to hear of a pause until that pause ends. */
export const PAUSE_MAILED = 'mail.pause'

export const ALERT_INTERVAL_MS = 3_600_000

type Timing = Pick<OutboxEntry, 'kind' | 'awaits' | 'due'>

/** Writes down who is to hear of a job's outcome. Resolves to whether anything is due at once. */
export async function noteOutcome(
  trx: Knex.Transaction,
  outcome: Outcome,
  settings: MailSettings,
  log: Log,
): Promise<boolean> {
  const { entry, before, registration, object, firstPublication, lane } = outcome
  const { repository, id } = entry
  const notify = (people: Recipient[], timing: Timing, doi: Doi | null = null): Promise<void> =>
    addEntries(
      trx,
      people.map((person) => ({ ...person, ...timing, repository, id, doi })),
    )
  const now = Date.now()
  const inBulk = { awaits: 'backlog', due: now + settings.mailMaxWaitMs } as const

  const { people, warnings } = contactsOf(object)
  if (registration && warnings.length > 0)
    await saveObject(trx, { ...entry, warnings: [...entry.warnings, ...warnings] })
  if (firstPublication && registration) {
    const { doi } = registration
    for (const warning of warnings) log.warn({ object: id, doi }, warning)
    const timing: Timing =
      lane === 'backlog'
        ? { kind: 'digest', ...inBulk }
        : { kind: 'notice', awaits: null, due: now }
    await notify(distinct([...people, ...nameless(settings.mailTo)]), timing, doi)
  }

  const admins = distinct(nameless(settings.mailAdmin ?? settings.mailTo))
  const soon = now + settings.mailQuietMs
  const alert = async (kind: keyof typeof LAST_MAILED): Promise<void> => {
    const lastMailed = (await findFact(trx, LAST_MAILED[kind]))?.counter ?? 0
    const live = { awaits: 'flush', due: Math.max(soon, lastMailed + ALERT_INTERVAL_MS) } as const
    await notify(admins, { kind, ...(lane === 'backlog' ? inBulk : live) })
  }
  if (entry.state === 'failed' && before?.state !== 'failed') await alert('failure')
  if (outcome.hold?.isNew) await alert('hold')
  if (entry.code === 'DOI_REGISTRAR_CREDENTIALS' && !(await findFact(trx, PAUSE_MAILED))?.counter) {
    await saveFact(trx, PAUSE_MAILED, { counter: 1 })
    await notify(admins, { kind: 'pause', awaits: 'flush', due: soon })
  }
  return firstPublication && lane === 'live'
}

/** A host hands over what its users typed, in whatever shape. None of it may fail the job. */
function contactsOf(object: RepositoryObject | null): { people: Recipient[]; warnings: string[] } {
  const people: Recipient[] = []
  const warnings: string[] = []
  const shown = (text: unknown): string =>
    typeof text === 'string' ? clipped(oneLine(text), 100) : ''
  for (const contact of [object?.contacts ?? []].flat() as unknown[]) {
    const { email, name } = (
      typeof contact === 'string' ? { email: contact } : (contact ?? {})
    ) as Record<string, unknown>
    const address = parseAddress(email)
    if (address) people.push({ address, name: shown(name) || null })
    else
      warnings.push(
        `${shown(name) || 'A contact'} gets no mail: "${shown(email)}" is not an e-mail address.`,
      )
  }
  return { people, warnings }
}

function nameless(addresses: string[] = []): Recipient[] {
  return addresses.map((address) => ({ address, name: null }))
}

function distinct(people: Recipient[]): Recipient[] {
  return [...new Map(people.toReversed().map((person) => [person.address, person])).values()]
}

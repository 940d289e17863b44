import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'
import { DoiError, Refusal } from '../../../hooks/errors.js'
import { type Registration, wasPublished } from '../../../hooks/step.js'
import { addHistory } from '../ledger/history.js'
import type { Ledger } from '../ledger/ledger.js'
import { HOST, refOf } from '../ledger/ref.js'
import {
  deleteRegistration,
  findRegistration,
  insertRegistration,
} from '../ledger/registrations.js'
import { acceptUnmatched, findLacking } from '../ledger/unmatched.js'
import type { RegistrarCopy } from '../registrars/registrar.js'
import { recordIn } from '../sync/registrar-copy.js'
import { adopted } from './adopt.js'
import { WEIGHTS } from './claims.js'
import { MOST_REPORTED, noteIfWithdrawn, type RecoverReport, type Recovery } from './recovery.js'
import type { Claim, Listed } from './scratch.js'

/** Few, since SQLite writes on the host's event loop. */
const STORED_TOGETHER = 10

interface Match {
  claim: Claim
  known: Registration
  copy: RegistrarCopy
}

/** Gives each DOI that the ledger lacks to the object with the best claim, or reports it as unmatched. */
export async function settleClaims(recovery: Recovery, page: Listed[]): Promise<void> {
  const { context, report, options, bulk } = recovery
  const { ledger } = context
  const matches: Match[] = []
  const unmatched: (RecoverReport['problems'][number] & { doi: Doi })[] = []
  for (const { doi, copy } of page as { doi: Doi; copy: RegistrarCopy }[]) {
    await nextTurn()
    try {
      const claim = await soleClaim(recovery, doi)
      matches.push({ claim, copy, known: await adopted(claim, copy) })
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
      const title = (await recordIn(copy.xml)).titles?.[0]?.title ?? null
      unmatched.push({ doi, url: copy.url, title, reason: error.message })
    }
  }

  report.recovered += matches.length
  report.unmatched += unmatched.length
  const hides =
    context.settings.current.onWithdraw === 'hide' && !context.repositories.get(HOST)?.doiOwner?.()
  for (const { claim, known } of matches) {
    if (hides && !claim.isPublic && known.registrarState === 'published') report.toHide++
    noteIfWithdrawn(report, known)
    if (claim.weight === WEIGHTS.hasItsRecord && report.byRecord.length < MOST_REPORTED)
      report.byRecord.push({ doi: claim.doi, id: claim.claimant.id })
  }
  const lacking = await findLacking(
    ledger.db,
    unmatched.map(({ doi }) => doi),
  )
  const room = MOST_REPORTED - report.problems.length
  report.problems.push(...unmatched.filter(({ doi }) => lacking.includes(doi)).slice(0, room))
  if (options.dryRun) return

  if (options.acceptUnmatched) await acceptUnmatched(ledger.db, lacking)
  for (let start = 0; start < matches.length; start += STORED_TOGETHER) {
    const batch = matches.slice(start, start + STORED_TOGETHER)
    await ledger.db.transaction(async (trx) => {
      for (const match of batch) await storeMatch(ledger, trx, match)
    })
    bulk.row.queued += batch.length
    await nextTurn()
  }
}

async function storeMatch(
  ledger: Ledger,
  trx: Knex.Transaction,
  { claim, known, copy }: Match,
): Promise<void> {
  const name = { repository: HOST, id: claim.claimant.id }
  await ledger.enqueue(
    name,
    {
      caller: claim.isPublic ? 'host' : 'admin',
      lane: 'backlog',
      unattended: claim.isPublic,
    },
    trx,
  )
  // In place of a reservation of this DOI, and of a DOI of this object that came to nothing.
  const unused = await findRegistration(trx, { ref: refOf(name) })
  if (unused && wasPublished(unused))
    throw new DoiError(
      'DOI_TRY_LATER',
      `${name.id} has just been given ${unused.doi}. Run recover again.`,
    )
  for (const doi of [known.doi, ...(unused ? [unused.doi] : [])]) await deleteRegistration(trx, doi)
  await insertRegistration(trx, known, refOf(name))
  await addHistory(trx, refOf(name), {
    doi: known.doi,
    action: 'takeover',
    ok: true,
    url: copy.url,
    payload: copy.xml,
    reply: copy.raw,
  })
}

/** Throws a `Refusal` unless one object has the best claim to the DOI, and no better to another. */
async function soleClaim({ context, scratch }: Recovery, doi: Doi): Promise<Claim> {
  const refusal = (reason: string): Refusal => new Refusal('DOI_UNMATCHED', reason)
  const [best, second] = await scratch.findClaims({ doi })
  if (!best)
    throw refusal(
      'No object holds it, and none has its URL or the same record. Its object may be private now, or deleted.',
    )
  const { id } = best.claimant
  if (second?.weight === best.weight)
    throw refusal(`Both ${id} and ${second.claimant.id} fit it equally well.`)
  const other = (await scratch.findClaims({ id })).find((claim) => claim.doi !== doi)
  if (other && other.weight >= best.weight)
    throw refusal(`It fits ${id}, but so does ${other.doi}.`)
  const has = await findRegistration(context.ledger.db, {
    ref: refOf({ repository: HOST, id }),
  })
  if (has && (wasPublished(has) || (has.disclosed && has.origin === 'chosen')))
    throw refusal(`It fits ${id}, which has the DOI ${has.doi} in the ledger.`)
  return best
}

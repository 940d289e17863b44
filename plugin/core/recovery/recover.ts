import { setImmediate as nextTurn } from 'node:timers/promises'
import pMap, { pMapIterable } from 'p-map'
import type { Doi } from '../../../crosswalks/doi.js'
import { DoiError, Refusal } from '../../../hooks/errors.js'
import { type Registration, wasPublished } from '../../../hooks/step.js'
import { idsAt } from '../../../hooks/target.js'
import { listed } from '../bulk/backfill.js'
import { inBatches } from '../bulk/batches.js'
import type { BulkContext } from '../bulk/context.js'
import { recheckHolds } from '../bulk/holds.js'
import { type BulkReport, outcomeOf, type SendOptions } from '../bulk/outcome.js'
import { readWithRetries } from '../bulk/read-with-retries.js'
import { BulkRun, closingError } from '../bulk/run.js'
import type { Entry } from '../ledger/enqueue.js'
import { addHistory } from '../ledger/history.js'
import { findObjects, walkObjects } from '../ledger/objects.js'
import { findQueuedName } from '../ledger/queue.js'
import { HOST, type ObjectName, refOf } from '../ledger/ref.js'
import {
  deleteRegistration,
  findRegistration,
  findRegistrations,
  insertRegistration,
  type Owned,
  updateRegistration,
} from '../ledger/registrations.js'
import { acceptUnmatched, findLacking } from '../ledger/unmatched.js'
import { REGISTRARS } from '../registrars/index.js'
import type { RegistrarCopy } from '../registrars/registrar.js'
import { readUnlessDeleted } from '../sync/read-object.js'
import { recordIn } from '../sync/registrar-copy.js'
import { adopted, refreshed } from './adopt.js'
import { contentDigest, noteClaimAt, noteClaims, WEIGHTS } from './claims.js'
import { type Claim, type Listed, Scratch } from './scratch.js'

const MOST_REPORTED = 1000

export interface RecoverOptions extends SendOptions {
  /** Report what would be matched, and write nothing. */
  dryRun?: boolean
  /** Note the DOIs that match no object as such, so that they no longer hold new DOIs back. */
  acceptUnmatched?: boolean
}

export interface RecoverReport {
  /** The account's published and hidden DOIs under the shoulders. */
  listed: number
  /** Of those, how many the ledger had, how many it gains, and how many match no object. */
  known: number
  recovered: number
  unmatched: number
  /** Of the recovered, how many are published for an object that is private or deleted. */
  toHide: number
  /** The first thousand of the unmatched, apart from those accepted earlier. */
  problems: { doi: string; url: string | null; title: string | null; reason: string }[]
  /** The first thousand that are matched by their records alone. An identical private object would fit too. */
  byRecord: { doi: string; id: string }[]
  /** The first thousand DOIs that are hidden though their objects are public. They stay so. */
  withdrawn: string[]
  /** How the jobs that followed went. Absent in a dry run. */
  sent?: BulkReport
}

/** Rebuilds the ledger. Each object that it finds then gets an ordinary job, which does the rest. */
export async function recover(
  context: BulkContext,
  options: RecoverOptions = {},
): Promise<RecoverReport> {
  const scratch = await Scratch.open(context.log)
  try {
    return await new Recovery(context, scratch, options).run()
  } finally {
    await scratch.close()
  }
}

class Recovery {
  private readonly report: RecoverReport = {
    ...{ listed: 0, known: 0, recovered: 0, unmatched: 0, toHide: 0 },
    ...{ problems: [], byRecord: [], withdrawn: [] },
  }
  private readonly bulk: BulkRun
  private readonly dryRun: boolean
  /** Those that a feature has restored, or would. */
  private readonly restored = new Map<Doi, ObjectName>()

  constructor(
    private readonly context: BulkContext,
    private readonly scratch: Scratch,
    private readonly options: RecoverOptions,
  ) {
    this.bulk = new BulkRun(context, 'resync', options)
    this.dryRun = options.dryRun ?? false
  }

  async run(): Promise<RecoverReport> {
    const { context, scratch, dryRun, report } = this
    await this.listRegistrar()
    for await (const { doi, ...name } of context.recoverFeatures({ dryRun }))
      this.restored.set(doi, name)
    for await (const page of scratch.pages('listed')) await this.compareWithLedger(page)
    if (context.repositories.has(HOST)) await this.findClaims()
    for await (const page of scratch.pages('open')) await this.settleClaims(page)
    if (dryRun) return report
    await recheckHolds(context)
    return { ...report, sent: await outcomeOf(context, this.bulk, this.options) }
  }

  private async listRegistrar(): Promise<void> {
    const settings = this.context.settings.current
    await this.context.registrar.call(
      settings,
      async (registrar) => {
        for await (const batch of inBatches(
          registrar.list(settings.shoulders.map(({ start }) => start)),
          100,
        )) {
          if (this.context.stopped) throw closingError()
          await this.scratch.saveListed(batch.map(({ doi, copy = null }) => ({ doi, copy })))
          await nextTurn()
        }
      },
      { passive: true },
    )
  }

  /** Brings those that the ledger has up to date, and notes the others as open. */
  private async compareWithLedger(page: Listed[]): Promise<void> {
    const { context, scratch, report } = this
    const { db } = context.ledger
    const { concurrency } = context.settings.current
    const owned = (
      await findRegistrations(
        db,
        'doi',
        page.map(({ doi }) => doi),
      )
    ).filter(({ ref }) => ref)
    const objects = await findObjects(
      db,
      owned.flatMap(({ ref }) => ref ?? []),
    )
    const jobs: Entry[] = []
    const open: Parameters<Scratch['addOpen']>[0] = []
    const compare = async ({ doi, copy: given }: Listed): Promise<void> => {
      await this.bulk.step()
      const known = owned.find((each) => each.doi === doi)
      const isPublished = known?.registrarState === 'published'
      // A listing may be behind, so it is not believed against the ledger.
      const mustRead = given
        ? known && isPublished !== (given.state === 'published')
        : !known || !wasPublished(known)
      const { reportsHidden } = REGISTRARS[context.settings.current.registrar]
      const copy =
        mustRead && (reportsHidden || !given) ? await readWithRetries(context, doi) : given
      if (copy?.state === 'reserved' || (!copy && !known)) return
      report.listed++
      const restored = this.restored.get(doi)
      if (known ?? restored) report[restored ? 'recovered' : 'known']++
      if (known?.ref) {
        const name = restored ?? objects.get(known.ref) ?? (await findQueuedName(db, known.ref))
        if (name && context.repositories.has(name.repository))
          jobs.push(await this.refresh(name, known, copy))
      } else if (copy && !restored) {
        if (!given) await scratch.saveListed([{ doi, copy }])
        open.push({ doi, url: copy.url, content: contentDigest(await recordIn(copy.xml)) })
      }
    }
    await pMap(page, compare, { concurrency })
    await scratch.addOpen(open)
    if (!this.dryRun) await this.bulk.enqueue(jobs)
  }

  private async refresh(
    { repository, id }: ObjectName,
    known: Owned,
    copy: RegistrarCopy | null,
  ): Promise<Entry> {
    const { is } = await readUnlessDeleted(this.context.scope(repository), id)
    const isPublic = is === 'public'
    const after = await refreshed(known, copy, isPublic)
    if (known.registrarState !== 'withdrawn') this.noteIfWithdrawn(after)
    if (!this.dryRun) await updateRegistration(this.context.ledger.db, known, after)
    // The admin has asked to hide what is private, and not for any other change.
    return { repository, id, caller: 'admin', unattended: isPublic }
  }

  /** From the cheapest evidence to the dearest, for as long as some DOI has no claim. */
  private async findClaims(): Promise<void> {
    const { context, scratch } = this
    const { concurrency } = context.settings.current
    const askAll = async (byRecord: boolean): Promise<void> => {
      const ask = async (id: string): Promise<void> => {
        if (byRecord && (await this.isSettled(id))) return
        const seriesId = await noteClaims(context.scope(HOST), scratch, id, byRecord)
        if (seriesId && !byRecord) await noteClaims(context.scope(HOST), scratch, seriesId, false)
      }
      const asking = pMapIterable(this.objectIds(), ask, { concurrency })[Symbol.asyncIterator]()
      while (!(await asking.next()).done);
    }

    if (await scratch.hasUnclaimed()) await askAll(false)
    for await (const page of scratch.pages('open')) {
      for (const { doi, copy } of page) {
        if ((await scratch.findClaims({ doi }))[0]?.isProven) continue
        const scope = context.scope(HOST)
        for (const id of idsAt(copy?.url ?? '', doi, scope.settings))
          await noteClaimAt(scope, scratch, id, doi)
      }
      await nextTurn()
    }
    if (await scratch.hasUnclaimed()) await askAll(true)
  }

  private async isSettled(id: string): Promise<boolean> {
    if ((await this.scratch.findClaims({ id })).length > 0) return true
    const known = await findRegistration(this.context.ledger.db, {
      ref: refOf({ repository: HOST, id }),
    })
    return known !== null && wasPublished(known)
  }

  /** Those that the host lists, and those that hooks have named, which it may not list. */
  private async *objectIds(): AsyncGenerator<string> {
    const { context } = this
    if (context.repository(HOST).listObjects)
      for await (const { id } of listed(context, this.bulk)) yield id
    for await (const { repository, id } of walkObjects(context.ledger.db, {
      states: ['private', 'pending', 'failed', null],
    }))
      if (repository === HOST) yield id
  }

  private async settleClaims(page: Listed[]): Promise<void> {
    const { context, report } = this
    const { ledger } = context
    const matches: { claim: Claim; known: Registration; copy: RegistrarCopy }[] = []
    const unmatched: (RecoverReport['problems'][number] & { doi: Doi })[] = []
    for (const { doi, copy } of page as { doi: Doi; copy: RegistrarCopy }[]) {
      await nextTurn()
      try {
        const claim = await this.soleClaim(doi)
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
      context.settings.current.onWithdraw === 'hide' &&
      !context.repositories.get(HOST)?.doiOwner?.()
    for (const { claim, known } of matches) {
      if (hides && !claim.isPublic && known.registrarState === 'published') report.toHide++
      this.noteIfWithdrawn(known)
      if (claim.weight === WEIGHTS.hasItsRecord && report.byRecord.length < MOST_REPORTED)
        report.byRecord.push({ doi: claim.doi, id: claim.claimant.id })
    }
    const lacking = await findLacking(
      ledger.db,
      unmatched.map(({ doi }) => doi),
    )
    const room = MOST_REPORTED - report.problems.length
    report.problems.push(...unmatched.filter(({ doi }) => lacking.includes(doi)).slice(0, room))
    if (this.dryRun) return

    if (this.options.acceptUnmatched) await acceptUnmatched(ledger.db, lacking)
    // A few at a time, since SQLite writes on the host's event loop.
    for (let batch = matches.splice(0, 10); batch.length > 0; batch = matches.splice(0, 10)) {
      await ledger.db.transaction(async (trx) => {
        for (const { claim, known, copy } of batch) {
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
          for (const doi of [known.doi, ...(unused ? [unused.doi] : [])])
            await deleteRegistration(trx, doi)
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
      })
      this.bulk.row.queued += batch.length
      await nextTurn()
    }
  }

  /** Throws a `Refusal` unless one object has the best claim to the DOI, and no better to another. */
  private async soleClaim(doi: Doi): Promise<Claim> {
    const refusal = (reason: string): Refusal => new Refusal('DOI_UNMATCHED', reason)
    const [best, second] = await this.scratch.findClaims({ doi })
    if (!best)
      throw refusal(
        'No object holds it, and none has its URL or the same record. Its object may be private now, or deleted.',
      )
    const { id } = best.claimant
    if (second?.weight === best.weight)
      throw refusal(`Both ${id} and ${second.claimant.id} fit it equally well.`)
    const other = (await this.scratch.findClaims({ id })).find((claim) => claim.doi !== doi)
    if (other && other.weight >= best.weight)
      throw refusal(`It fits ${id}, but so does ${other.doi}.`)
    const has = await findRegistration(this.context.ledger.db, {
      ref: refOf({ repository: HOST, id }),
    })
    if (has && (wasPublished(has) || (has.disclosed && has.origin === 'chosen')))
      throw refusal(`It fits ${id}, which has the DOI ${has.doi} in the ledger.`)
    return best
  }

  private noteIfWithdrawn({ doi, registrarState }: Registration): void {
    const { withdrawn } = this.report
    if (registrarState === 'withdrawn' && withdrawn.length < MOST_REPORTED) withdrawn.push(doi)
  }
}

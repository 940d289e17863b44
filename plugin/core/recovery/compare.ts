import pMap from 'p-map'
import { wasPublished } from '../../../hooks/step.js'
import { readWithRetries } from '../bulk/read-with-retries.js'
import type { Entry } from '../ledger/enqueue.js'
import { findObjects } from '../ledger/objects.js'
import { findQueuedName } from '../ledger/queue.js'
import type { ObjectName } from '../ledger/ref.js'
import { findRegistrations, type Owned, updateRegistration } from '../ledger/registrations.js'
import { REGISTRARS } from '../registrars/index.js'
import type { RegistrarCopy } from '../registrars/registrar.js'
import { readUnlessDeleted } from '../sync/read-object.js'
import { recordIn } from '../sync/registrar-copy.js'
import { refreshed } from './adopt.js'
import { contentDigest } from './claims.js'
import { noteIfWithdrawn, type Recovery } from './recovery.js'
import type { Listed, Scratch } from './scratch.js'

/** Brings those that the ledger has up to date, and notes the others as open. */
export async function compareWithLedger(recovery: Recovery, page: Listed[]): Promise<void> {
  const { context, scratch, report, bulk } = recovery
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
    await bulk.step()
    const known = owned.find((each) => each.doi === doi)
    const isPublished = known?.registrarState === 'published'
    // A listing may be behind, so it is not believed against the ledger.
    const mustRead = given
      ? known && isPublished !== (given.state === 'published')
      : !known || !wasPublished(known)
    const { reportsHidden } = REGISTRARS[context.settings.current.registrar]
    const copy = mustRead && (reportsHidden || !given) ? await readWithRetries(context, doi) : given
    if (copy?.state === 'reserved' || (!copy && !known)) return
    report.listed++
    const restored = recovery.restored.get(doi)
    if (known ?? restored) report[restored ? 'recovered' : 'known']++
    if (known?.ref) {
      const name = restored ?? objects.get(known.ref) ?? (await findQueuedName(db, known.ref))
      if (name && context.repositories.has(name.repository))
        jobs.push(await refresh(recovery, name, known, copy))
    } else if (copy && !restored) {
      if (!given) await scratch.saveListed([{ doi, copy }])
      open.push({ doi, url: copy.url, content: contentDigest(await recordIn(copy.xml)) })
    }
  }
  await pMap(page, compare, { concurrency })
  await scratch.addOpen(open)
  if (!recovery.options.dryRun) await bulk.enqueue(jobs)
}

async function refresh(
  { context, options, report }: Recovery,
  { repository, id }: ObjectName,
  known: Owned,
  copy: RegistrarCopy | null,
): Promise<Entry> {
  const { is } = await readUnlessDeleted(context.scope(repository), id)
  const isPublic = is === 'public'
  const after = await refreshed(known, copy, isPublic)
  if (known.registrarState !== 'withdrawn') noteIfWithdrawn(report, after)
  if (!options.dryRun) await updateRegistration(context.ledger.db, known, after)
  // The admin has asked to hide what is private, and not for any other change.
  return { repository, id, caller: 'admin', unattended: isPublic }
}

import { setImmediate as nextTurn } from 'node:timers/promises'
import { inBatches } from '../bulk/batches.js'
import type { BulkContext } from '../bulk/context.js'
import { recheckHolds } from '../bulk/holds.js'
import { outcomeOf } from '../bulk/outcome.js'
import { BulkRun, closingError } from '../bulk/run.js'
import { HOST } from '../ledger/ref.js'
import { compareWithLedger } from './compare.js'
import { findClaims } from './find-claims.js'
import type { RecoverOptions, RecoverReport, Recovery } from './recovery.js'
import { Scratch } from './scratch.js'
import { settleClaims } from './settle-claims.js'

/** Rebuilds the ledger. Each object that it finds then gets an ordinary job, which does the rest. */
export async function recover(
  context: BulkContext,
  options: RecoverOptions = {},
): Promise<RecoverReport> {
  const { dryRun = false } = options
  const report: RecoverReport = {
    ...{ listed: 0, known: 0, recovered: 0, unmatched: 0, toHide: 0 },
    ...{ problems: [], byRecord: [], withdrawn: [] },
  }
  const bulk = new BulkRun(context, 'resync', options)
  const scratch = await Scratch.open(context.log)
  const recovery: Recovery = { context, options, scratch, bulk, report, restored: new Map() }
  try {
    await listRegistrar(recovery)
    for await (const { doi, ...name } of context.recoverFeatures({ dryRun }))
      recovery.restored.set(doi, name)
    for await (const page of scratch.pages('listed')) await compareWithLedger(recovery, page)
    if (context.repositories.has(HOST)) await findClaims(recovery)
    for await (const page of scratch.pages('open')) await settleClaims(recovery, page)
    if (dryRun) return report
    await recheckHolds(context)
    return { ...report, sent: await outcomeOf(context, bulk, options) }
  } finally {
    await scratch.close()
  }
}

async function listRegistrar({ context, scratch }: Recovery): Promise<void> {
  const settings = context.settings.current
  await context.registrar.call(
    settings,
    async (registrar) => {
      for await (const batch of inBatches(
        registrar.list(settings.shoulders.map(({ start }) => start)),
        100,
      )) {
        if (context.stopped) throw closingError()
        await scratch.saveListed(batch.map(({ doi, copy = null }) => ({ doi, copy })))
        await nextTurn()
      }
    },
    { passive: true },
  )
}

import fc from 'fast-check'
import t from 'tap'
import { REGISTRAR_NAMES, startHost } from '../support/host.js'
import { backUp, restore } from '../support/ledger-copy.js'
import { ModelRepository } from './model-repository.js'
import { violations, runSteps, RUNS, SEED, settingsFor, STEPS } from './scenario.js'

/** One of each way to get a DOI, before the backup and again after it. */
const FIRST_OBJECTS = Array(3).fill({ do: 'insert', open: true })

/** Runs on to a backup and beyond it. Then the ledger is lost or restored, and the host goes on alone. */
async function runWithLoss(steps, first, isRestored) {
  const { repository: model, database } = first
  const third = Math.floor(steps.length / 3)
  const restart = async (host, whileStopped) => {
    await host.app.close()
    await whileStopped()
    return first.another({ 'doi.timeoutMs': '10000' })
  }
  let backup
  let host = await runSteps(steps.slice(0, third), first)
  host = await restart(host, async () => (backup = await backUp(database)))
  host = await runSteps(
    steps.slice(third).filter((step) => step.fault?.mode !== 'hang'),
    host,
  )
  host = await restart(host, () => restore(database, isRestored ? backup : undefined))
  for (const [n, id] of model.ids.filter((id) => model.isPublic(id)).entries()) {
    if (n % 4 === 0) model.setAccess(id, false)
    else if (n % 4 === 1) model.objects.set(id, 'deleted')
    else if (n % 4 === 2) model.edit(id)
  }
  const report = await host.doi.recover()
  await host.doi.backfill()
  return { host, report }
}

for (const [index, registrar] of REGISTRAR_NAMES.entries()) {
  const samples = fc.sample(STEPS, { seed: SEED + 1, numRuns: RUNS, unbiased: true })
  for (const [run, steps] of samples.entries()) {
    const [isRestored, saves] = [run % 2 === 1, run % 4 < 2]
    const name = `${registrar}: recover mends a ledger that is ${isRestored ? 'restored' : 'lost'}, ${saves ? 'with' : 'without'} saveDoi`
    t.test(name, async (t) => {
      const repository = Object.assign(new ModelRepository(), saves ? {} : { saveDoi: undefined })
      const first = await startHost(t, settingsFor(registrar, run + index), {
        options: { repository },
      })
      const { host, report } = await runWithLoss(
        [...FIRST_OBJECTS, ...steps.slice(0, 20), ...FIRST_OBJECTS],
        first,
        isRestored,
      )
      t.strictSame(await violations(host), [])
      t.match(report, { unmatched: 0, listed: /^[1-9]/ })
    })
  }
}

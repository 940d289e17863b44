import fc from 'fast-check'
import t from 'tap'
import { REGISTRAR_NAMES, startHost } from '../support/host.js'
import { ModelRepository, plainBody } from './model-repository.js'
import { violations, runSteps, RUNS, SEED, settingsFor, STEPS } from './scenario.js'

for (const registrar of REGISTRAR_NAMES) {
  t.test(
    `${registrar}: the guarantees hold through random edits, faults and restarts`,
    { timeout: RUNS * 30_000 },
    async (t) => {
      for (const [run, steps] of fc
        .sample(STEPS, { seed: SEED, numRuns: RUNS, unbiased: true })
        .entries()) {
        await t.test(`seed ${SEED}, run ${run}`, async (t) => {
          const host = await runSteps(
            // One object stays public, whatever has become of the others.
            [...steps, { do: 'insert', open: true }],
            await startHost(t, settingsFor(registrar, run), {
              options: { repository: new ModelRepository() },
            }),
          )
          t.strictSame(await violations(host), [])
          t.ok(
            host.sandbox.requests.some((request) => plainBody(request).includes('Edit ')),
            'the log shows metadata',
          )
        })
      }
    },
  )
}

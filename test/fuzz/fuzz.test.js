import t from 'tap'
import { faultIn } from './checks.js'
import { growable, grown, mutated, randomFrom } from './inputs.js'
import { removeFiles, TARGETS } from './targets.js'

// A short run without a clock. `npm run fuzz` also compares CPU time and memory as inputs grow.

t.teardown(removeFiles)

for (const [name, target] of Object.entries(TARGETS)) {
  t.test(
    `${name}: damaged and lengthened input gives a result in proportion, or a refusal`,
    async (t) => {
      const random = randomFrom(1)
      const faults = []
      for (let round = 1; round <= 120; round++) {
        const input = round % 10 ? mutated(target, random) : grown(growable(target, random), 2000)
        const fault = await faultIn(target, input)
        if (fault) faults.push({ fault, input })
      }
      t.strictSame(faults, [])
    },
  )
}

t.test('the checks notice a crash, and a result out of proportion', async (t) => {
  t.match(await faultIn({ run: (text) => text.nothing.here }, 'a'), /throws TypeError/)
  t.match(
    await faultIn({ run: (text) => text.repeat(text.length) }, 'a'.repeat(500)),
    /500 characters become/,
  )
})

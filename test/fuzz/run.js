// Fuzzes the project's parsers: `npm run fuzz -- [--seconds 60] [--seed 1] [TARGET...]`.
// The seconds are for each target. Exits 1 on a crash, a hang, or growth that is worse than linear.
import { parseArgs } from 'node:util'
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads'
import { faultIn, growthFaultIn } from './checks.js'
import { growable, mutated, randomFrom } from './inputs.js'
import { removeFiles, TARGETS } from './targets.js'

const HANG_MS = 30_000
const MAX_FAULTS = 3

if (isMainThread) await fuzzEach()
else await fuzz(workerData)
removeFiles()

async function fuzzEach() {
  const { values, positionals } = parseArgs({
    options: {
      seconds: { type: 'string', default: '60' },
      seed: { type: 'string', default: String(Date.now() % 1e9) },
    },
    allowPositionals: true,
  })
  const [seconds, seed] = [Number(values.seconds), Number(values.seed)]
  if (positionals.some((name) => !TARGETS[name]) || !(seconds > 0 && Number.isInteger(seed))) {
    console.error(`Expected --seconds N, --seed N, and any of: ${Object.keys(TARGETS).join('; ')}`)
    process.exitCode = 2
    return
  }
  console.log(`Seed ${seed}`)
  for (const name of positionals.length > 0 ? positionals : Object.keys(TARGETS)) {
    const { count, faults } = await inWorker({ name, seconds, seed })
    console.log(`${faults.length > 0 ? 'FAILED' : 'ok    '} ${name}: ${count} inputs`)
    for (const fault of faults) console.log(`       ${fault}`)
    if (faults.length > 0) process.exitCode = 1
  }
}

/** A worker can be stopped where it hangs, and has a heap of its own to exhaust. */
function inWorker(job) {
  const worker = new Worker(new URL(import.meta.url), {
    workerData: job,
    resourceLimits: { maxOldGenerationSizeMb: 512 },
  })
  const faults = []
  let [count, current] = [0, undefined]
  const note = (fault) => faults.push(`${fault}\n       with ${JSON.stringify(current)}`)
  const watchdog = setTimeout(() => {
    note(`it hangs for over ${HANG_MS / 1000} s`)
    void worker.terminate()
  }, HANG_MS)
  worker.on('message', ({ input, fault }) => {
    watchdog.refresh()
    if (fault) note(fault)
    else [count, current] = [count + 1, input]
  })
  worker.on('error', (error) => note(error.message))
  return new Promise((resolve) =>
    worker.on('exit', () => {
      clearTimeout(watchdog)
      resolve({ count, faults })
    }),
  )
}

async function fuzz({ name, seconds, seed }) {
  const [target, random] = [TARGETS[name], randomFrom(seed)]
  const end = Date.now() + seconds * 1000
  for (let round = 1, faults = 0; Date.now() < end && faults < MAX_FAULTS; round++) {
    const isGrowth = round % 5 === 0
    const input = (isGrowth ? growable : mutated)(target, random)
    parentPort.postMessage({ input })
    const fault = await (isGrowth ? growthFaultIn : faultIn)(target, input)
    if (!fault) continue
    faults++
    parentPort.postMessage({ fault })
  }
}

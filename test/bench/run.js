// Runs the suites in ./suites, or those that are named: `npm run bench -- crosswalks`.
//
// A suite is one file whose default export is an async generator of results:
//   { measure, value, unit?, atLeast?, atMost?, detail? }   a figure and its target
//   { measure, skipped }                                    why it could not be measured
import { spawnSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { availableParallelism, cpus } from 'node:os'
import { fileURLToPath } from 'node:url'

const SUITES = new URL('./suites/', import.meta.url)
const IN_CHILD = '--in-this-process'

const known = readdirSync(SUITES)
  .filter((file) => file.endsWith('.js'))
  .map((file) => file.slice(0, -'.js'.length))
const [first, second] = process.argv.slice(2)

if (first === IN_CHILD) await runSuite(second)
else runEach(first ? process.argv.slice(2) : known)

/** Each suite gets a process, so that none inherits another's heap or compiled code. */
function runEach(names) {
  const unknown = names.find((name) => !known.includes(name))
  if (unknown) {
    console.error(`There is no suite "${unknown}": expected one of ${known.join(', ')}`)
    process.exit(2)
  }
  console.log(`Node ${process.versions.node}, ${availableParallelism()} cores, ${cpus()[0]?.model}`)
  const failed = names.filter((name) => {
    console.log(`\n${name}`)
    const args = ['--expose-gc', fileURLToPath(import.meta.url), IN_CHILD, name]
    return spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0
  })
  if (failed.length > 0) {
    console.log(`\nFailed or missed a target: ${failed.join(', ')}`)
    process.exitCode = 1
  }
}

async function runSuite(name) {
  const { default: suite } = await import(new URL(`${name}.js`, SUITES))
  for await (const { measure, skipped, value, unit = '', atLeast, atMost, detail } of suite()) {
    if (skipped) {
      console.log(`  skipped ${measure}: ${skipped}`)
      continue
    }
    const isMet = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity)
    if (!isMet) process.exitCode = 1
    const targets = [
      atLeast !== undefined && `at least ${atLeast}${unit}`,
      atMost !== undefined && `at most ${atMost}${unit}`,
    ].filter(Boolean)
    const label = !isMet ? 'MISSED' : targets.length > 0 ? 'ok' : ''
    const target = targets.length > 0 ? ` (target: ${targets.join(', ')})` : ''
    console.log(`  ${label.padEnd(7)} ${measure}: ${Number(value?.toPrecision(3))}${unit}${target}`)
    if (detail) console.log(`          ${detail}`)
  }
}

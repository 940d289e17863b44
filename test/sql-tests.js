// Prints the test files that use a database, directly or through the files that they import.
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

const SOURCE = join('test', 'support', 'scratch-database.js')

function usesDatabase(start) {
  const files = new Set([start])
  for (const file of files) {
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/^[^'\n]*from '(\.[^']+\.js)'$/gm))
      files.add(join(dirname(file), path))
  }
  return files.has(SOURCE)
}

const tests = readdirSync('test', { recursive: true }).filter((name) => name.endsWith('.test.js'))
console.log(
  tests
    .map((name) => join('test', name))
    .filter(usesDatabase)
    .join('\n'),
)

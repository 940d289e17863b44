// `npm run mutants`: shows that the model-based test can fail, by running it on broken copies.
import { spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'

const MUTANTS = [
  {
    name: 'the gate lets everything through',
    file: 'dist/plugin/core/sync/read-object.js',
    edit: ['return isPublic', 'return true'],
    violation: /leaked to/,
  },
  {
    name: 'access is checked only once, before the metadata is read',
    file: 'dist/plugin/core/sync/read-object.js',
    edit: ['requireStillPublic(scope, id, object) {', 'requireStillPublic() { return;'],
    violation: /leaked to/,
  },
  {
    name: 'an object that changed during its send is not queued again',
    file: 'dist/plugin/core/ledger/queue.js',
    edit: ['where({ ref, holder, revision })', 'where({ ref, holder })'],
    violation: /is stale|has a stale link|is withdrawn, but published|is lost/,
  },
]

for (const { name, file, edit, violation } of MUTANTS) {
  const copy = mkdtempSync(join(tmpdir(), 'fastify-doi-mutant-'))
  for (const part of ['package.json', 'dist', 'test', 'examples', 'plugin'])
    cpSync(part, join(copy, part), { recursive: true })
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'))
  const code = readFileSync(file, 'utf8')
  if (!code.includes(edit[0])) throw new Error(`${file} no longer has "${edit[0]}"`)
  writeFileSync(join(copy, file), code.replace(...edit))

  const env = {
    ...process.env,
    TAP_BAIL: '1',
    TAP_TIMEOUT: '300',
    FASTIFY_DOI_TEST_MODEL_RUNS: '25',
  }
  const { stdout } = spawnSync(process.execPath, ['test/model/guarantees.test.js'], {
    cwd: copy,
    env,
    encoding: 'utf8',
  })
  // tap folds a long message over several lines.
  const unfolded = stdout.replace(/\s+/g, ' ')
  const caught = new RegExp(`\\+ "([^"]*?(?:${violation.source})[^"\\\\]*)`).exec(unfolded)?.[1]
  console.log(caught ? `caught    ${name}: ${caught}` : `SURVIVED  ${name}`)
  if (!caught) process.exitCode = 1
  rmSync(copy, { recursive: true })
}

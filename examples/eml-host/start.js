// `npm start [-- FILE...]`: a host and a sandbox registrar on loopback, which forget all on exit.
import { randomUUID } from 'node:crypto'
import { chmodSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { startSandbox } from 'fastify-doi/sandbox'
import '../no-real-registrar.js'
import { ExampleRepository } from './repository.js'
import { buildServer } from './server.js'

const SAMPLES = [
  ['doi:10.5072/FK2TIDES', 'tide-pools.xml'],
  ['snow.1.1', 'snow-depth.xml'],
  ['urn:uuid:7c1f6a52-3b0e-4d57-9a41-0e6b2d9c8f13', 'snow-depth-2.xml', { obsoletes: 'snow.1.1' }],
  ['nests.1.1', 'nest-sites.xml', { isPublic: false }],
]

const folder = mkdtempSync(join(tmpdir(), 'fastify-doi-example-'))
process.on('exit', () => {
  // The data of a finalised deposit is read-only.
  for (const path of readdirSync(folder, { recursive: true })) chmodSync(join(folder, path), 0o700)
  rmSync(folder, { recursive: true, force: true })
})

const port = await freePort(Number(process.env.PORT ?? 3000)).catch(() => freePort(0))
const origin = `http://127.0.0.1:${port}`
const sandbox = await startSandbox()
const token = randomUUID()
const repository = new ExampleRepository(join(folder, 'objects'))
const properties = join(folder, 'doi.properties')
writeFileSync(
  properties,
  `# The example's settings. The running server follows your edits.
doi.enabled = true
doi.assign = true
doi.publisher = Example Data Repository
doi.nodeUrl = ${origin}
doi.admin.token = ${token}

# The sandbox, so nothing is really published.
doi.baseUrl = ${sandbox.url}
doi.database = sqlite:doi.sqlite

# Where the commands find the objects.
doi.repository = host.mjs

doi.storage = file:deposits
doi.deposits.signInUrl = /sign-in?next=<RETURN>
`,
)
writeFileSync(
  join(folder, 'host.mjs'),
  `import { ExampleRepository } from ${JSON.stringify(new URL('repository.js', import.meta.url))}
export default new ExampleRepository(${JSON.stringify(join(folder, 'objects'))})
`,
)
const app = await buildServer(repository, properties)
await app.listen({ host: '127.0.0.1', port })
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => app.close().then(() => sandbox.close()))
}

const files = process.argv.slice(2)
await (files.length > 0 ? insertFiles() : insertSamples())
await app.doi.flush()
for (const id of repository.ids()) await report(id)
console.log(`
Deposit your own data:   ${origin}/doi/deposits
The admin page:          ${origin}/doi/admin (token ${token})
Records at the sandbox:  ${sandbox.url}/sandbox/records
Objects and their DOIs:  ${origin}/objects
Add or edit one:         curl -T my-eml.xml ${origin}/objects/my-id
Its settings:            ${properties}
Try a command:           npx fastify-doi check --properties ${properties}
Serving at ${origin}. Ctrl-C stops it.`)

async function insertSamples() {
  for (const [id, file, options] of SAMPLES) {
    await repository.save(id, await readFile(new URL(`samples/${file}`, import.meta.url)), options)
  }
}

async function insertFiles() {
  for (const file of files) {
    const id = repository.has(basename(file)) ? file : basename(file)
    try {
      // npm runs scripts in the package's folder, wherever it was called.
      await repository.save(id, await readFile(resolve(process.env.INIT_CWD ?? '', file)))
    } catch (error) {
      const cause =
        error.code === 'EISDIR' ? `it is a folder: name its files, as in ${file}/*` : error.message
      console.log(`unreadable  ${file}: ${cause}`)
    }
  }
}

async function report(id) {
  const { doi, state, error, warnings = [] } = (await app.doi.status(id)) ?? {}
  const outcome =
    state === 'registered' ? `doi:${doi}` : (error ?? (await app.doi.preview(id)).reason)
  console.log(`${(state ?? 'no DOI').padEnd(10)}  ${id}: ${outcome}`)
  if (state === 'registered') console.log(`${''.padEnd(10)}    ${origin}/doi/landing/${doi}`)
  for (const warning of warnings) console.log(`${''.padEnd(10)}    warning: ${warning}`)
}

/** The DOIs' URLs need the port before the server listens. */
function freePort(wanted) {
  return new Promise((resolve, reject) => {
    const probe = createServer().on('error', reject)
    probe.listen(wanted, '127.0.0.1', () => {
      const { port } = probe.address()
      probe.close(() => resolve(port))
    })
  })
}

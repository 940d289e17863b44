// Follows each "start" page of the manual: saves its files, runs its commands, and looks for what it shows.
// FASTIFY_DOI_TEST_INSTALLED names a project with the packed package, which is then used in place of this build.
import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { addSampleItems } from '#plugin/sandbox/dspace/samples.js'
import { NODE_ID, startMemberNode } from '../support/member-node.js'

const installed = process.env.FASTIFY_DOI_TEST_INSTALLED
const UNTHROTTLED = { DOI_RATE_LIMIT: '0', DOI_DSPACE_RATE_LIMIT: '0' }
t.jobs = 2

function emptyProject(t) {
  const folder = mkdtempSync(join(installed ?? tmpdir(), 'fastify-doi-'))
  t.teardown(() => rmSync(folder, { recursive: true, force: true }))
  if (installed) return folder
  mkdirSync(join(folder, 'node_modules'))
  symlinkSync(resolve('.'), join(folder, 'node_modules/fastify-doi'))
  symlinkSync(resolve('node_modules/fastify'), join(folder, 'node_modules/fastify'))
  return folder
}

/** The sandbox is the test's own, on a free port, and the server is stopped once it is healthy. */
const SHELL = `
npx() {
  shift
  case $1 in
    sandbox) ;;
    serve)
      mkfifo log
      node "$MAIN" serve --port 0 >log &
      while read -r line; do
        [[ $line =~ listening\\ at\\ (http://[0-9.:]+) ]] || continue
        node -e 'fetch(process.argv[1]).then((r) => r.text()).then(console.log)' "\${BASH_REMATCH[1]}/health"
        kill $!
      done <log
      wait $! ;;
    *) node "$MAIN" "$@" || [ $? = 1 ] ;;
  esac
}`

async function follow(t, page, { files = {}, own = {} } = {}, sandbox) {
  const cwd = emptyProject(t)
  const root = installed ? join(installed, 'node_modules/fastify-doi') : resolve('.')
  const MAIN = join(root, 'dist/plugin/cli/main.js')
  const env = { ...process.env, MAIN, DOI_BASE_URL: sandbox.url, ...UNTHROTTLED }
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text)
  const text = Object.entries(own).reduce(
    (all, [example, value]) => all.replaceAll(example, value),
    readFileSync(join(root, 'docs', page), 'utf8'),
  )
  let output = ''
  for (const [, language, code] of text.matchAll(/^```(\w+)\n(.*?)^```$/gms)) {
    if (language === 'text') {
      for (const line of code.trim().split('\n')) t.match(output, line)
    } else if (language === 'sh') {
      const error = await new Promise((done) => {
        const args = ['-ec', `${SHELL}\n${code}`]
        execFile('bash', args, { cwd, env }, (failure, stdout, stderr) => {
          output = stdout + stderr
          done(failure && output)
        }).stdin.end()
      })
      t.equal(error, null, code.trim())
      if (code.includes('doi check')) t.notMatch(output, /^failed/m)
      if (code.includes('doi serve')) t.match(output, '{"status":"ok"}')
    } else writeFileSync(join(cwd, /[\w-]+\.\w+/.exec(code)[0]), code)
  }
}

async function sandboxFor(t) {
  const sandbox = await startSandbox()
  t.teardown(() => sandbox.close())
  return sandbox
}

const states = (sandbox) =>
  sandbox
    .records()
    .map(({ state }) => state)
    .sort()

t.test('the demo leads to a mended failure, an approved hold and a hidden DOI', async (t) => {
  const sandbox = await sandboxFor(t)
  await follow(t, 'start-demo.md', {}, sandbox)
  t.strictSame(states(sandbox), ['hidden', 'published', 'published', 'published'])
})

t.test("a Metacat's rehearsal uses its shoulder and its URL template", async (t) => {
  const [sandbox, node] = await Promise.all([sandboxFor(t), startMemberNode(t)])
  node.put('doi:10.5063/F1TIDES')
  node.put('doi:10.5063/F1NESTS', { readers: [] })
  const site = `server.name=data.example.org
server.port=443
server.https=true
dataone.nodeId=${NODE_ID}
dataone.nodeName=Bay Data
guid.doi.enabled=true
guid.doi.username=bay
guid.doi.password=secret
guid.doi.baseurl=http://127.0.0.1:1
guid.doi.doishoulder.1=doi:10.5063/F1`
  const own = { '/var/metacat/config/': '', 'https://data.example.org/metacat/d1/mn': node.baseUrl }
  await follow(t, 'start-metacat.md', { files: { 'metacat-site.properties': site }, own }, sandbox)
  t.strictSame(
    sandbox.records().map(({ doi, url }) => [doi, new URL(url).origin]),
    [['10.5063/f1tides', 'https://data.example.org']],
  )
})

t.test("a DSpace's rehearsal mints at the sandbox, and only reads the site", async (t) => {
  const sandbox = await sandboxFor(t)
  addSampleItems(sandbox.dspace)
  const local = `dspace.server.url = ${sandbox.dspaceUrl}
crosswalk.dissemination.DataCite.publisher = Bay University
identifier.doi.prefix = 10.13016
identifier.doi.user = BAY.LIB
identifier.doi.password = secret`
  const own = { '/dspace/config/': '' }
  await follow(t, 'start-dspace.md', { files: { 'local.cfg': local }, own }, sandbox)
  t.match(sandbox.records()[0], { doi: /^10\.13016\//, state: 'published' })
  t.strictSame([...new Set(sandbox.dspace.requests.map(({ method }) => method))], ['GET'])
})

t.test("a host's hook registers a DOI", async (t) => {
  const sandbox = await sandboxFor(t)
  await follow(t, 'start-host.md', {}, sandbox)
  t.strictSame(states(sandbox), ['published'])
})

t.test('a maintainer adds a rule', async (t) => {
  await follow(t, 'start-mappings.md', {}, await sandboxFor(t))
})

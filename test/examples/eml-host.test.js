import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { XmlDocument } from 'libxml2-wasm'
import t from 'tap'
import { runCommand } from '../support/command-line.js'
import { eml } from '../support/memory-repository.js'
import { outside } from '../support/outside.js'
import { skipXsd, xsdErrors } from '../support/xsd.js'

/** Runs what `npm start` runs, until it says that it is serving. */
async function start(t, files = []) {
  const env = { ...process.env, PORT: '0', INIT_CWD: process.cwd() }
  const child = spawn(process.execPath, ['examples/eml-host/start.js', ...files], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  t.teardown(() => void child.kill('SIGKILL'))
  let output = ''
  for await (const chunk of child.stdout.setEncoding('utf8').iterator({ destroyOnReturn: false })) {
    if ((output += chunk).includes('Ctrl-C')) break
  }
  const lines = [...output.matchAll(/^(\w+) +(\S+): (.*)$/gm)]
  return {
    child,
    output,
    outcomes: Object.fromEntries(lines.map(([, state, id, detail]) => [id, { state, detail }])),
    origin: /Serving at (\S+)\./.exec(output)[1],
    records: await (await fetch(/http\S+\/sandbox\/records/.exec(output)[0])).json(),
  }
}

t.test(
  'the example registers its public objects, says why not the other, and keeps serving',
  async (t) => {
    const { child, output, outcomes, origin, records } = await start(t)
    t.match(outcomes, {
      'doi:10.5072/FK2TIDES': { state: 'registered', detail: 'doi:10.5072/fk2tides' },
      'snow.1.1': { state: 'registered', detail: 'doi:10.5072/fk2/snow.1.1' },
      'nests.1.1': { state: 'private', detail: 'It is private.' },
    })
    t.equal(records.length, 3)
    t.notMatch(JSON.stringify(records), /falcon/)
    for (const { url } of records) t.equal((await fetch(url)).status, 200, `${url} answers`)
    t.equal((await fetch(`${origin}/v2/object/nests.1.1`)).status, 404)
    const reply = await fetch(`${origin}/objects/mine`, { method: 'PUT', body: eml('Mine') })
    t.match(await reply.json(), { state: 'registered' })
    const command = /npx fastify-doi (.*)/.exec(output)[1].split(' ')
    t.match(await runCommand(t, '.', command), { code: 0, stdout: /^ok +repository/m })
    child.kill('SIGINT')
    t.strictSame(await once(child, 'exit'), [0, null])
  },
)

t.test('it prints where to deposit, and its demo sign-in has authors and an admin', async (t) => {
  const { output, origin } = await start(t)
  const deposits = /http\S+\/doi\/deposits/.exec(output)[0]
  t.match(await (await fetch(deposits, { headers: { accept: 'text/html' } })).text(), '/sign-in?')
  async function signIn(account) {
    const body = new URLSearchParams({ account })
    const url = `${origin}/sign-in?next=//elsewhere.example.org`
    const { headers } = await fetch(url, { method: 'POST', body, redirect: 'manual' })
    t.match(headers.get('location'), /^\/doi\//)
    return { cookie: headers.get('set-cookie').split(';')[0], 'content-type': 'application/json' }
  }
  const body = JSON.stringify({ title: 'Tides', creators: [{ name: 'Field Station' }] })
  await fetch(deposits, { method: 'POST', body, headers: await signIn('author') })
  const seenBy = async (account) =>
    (await (await fetch(deposits, { headers: await signIn(account) })).json()).total
  t.strictSame(
    [await seenBy('author'), await seenBy('colleague'), await seenBy('admin')],
    [1, 0, 1],
  )

  const landingPages = output.match(/http\S+\/doi\/landing\/\S+/g)
  t.equal(landingPages.length, 3)
  for (const url of landingPages) t.equal((await fetch(url)).status, 200, `${url} answers`)
})

t.test("it takes the user's files, and names what is wrong with a bad one", async (t) => {
  const { outcomes } = await start(t, [
    'examples/eml-host/samples/tide-pools.xml',
    'LICENSE',
    'missing.xml',
  ])
  t.match(outcomes, {
    'tide-pools.xml': { state: 'registered' },
    LICENSE: { state: 'failed', detail: /XML/ },
    'missing.xml': { state: 'unreadable', detail: /no such file/ },
  })
})

/** Judged by libxml2, which shares no code with the plugin. */
function describesResource(path) {
  let document
  try {
    document = XmlDocument.fromBuffer(readFileSync(path))
  } catch {
    return false
  }
  const kinds = ['dataset', 'citation', 'software', 'protocol'].map(
    (name) => `local-name()="${name}"`,
  )
  const found = document.get(`/*[local-name()="eml"]/*[${kinds.join(' or ')}]`) !== null
  document.dispose()
  return found
}

const corpus = outside('corpus/eml')
t.test(
  'each corpus file is registered with valid XML, or refused with its cause',
  { skip: corpus.skip || skipXsd },
  async (t) => {
    const names = readdirSync(corpus.path)
    const { outcomes, records } = await start(
      t,
      names.map((name) => join(corpus.path, name)),
    )
    const registered = names.filter((name) => outcomes[name].state === 'registered')
    const refused = names.filter((name) => !registered.includes(name))
    t.comment(`${registered.length} registered, ${refused.length} refused`)
    for (const name of refused) {
      t.match(
        outcomes[name],
        { state: 'failed', detail: /\w+ \w+/ },
        `${name}: ${outcomes[name].detail}`,
      )
      t.notOk(
        describesResource(join(corpus.path, name)),
        `${name} is ill-formed, or describes no resource`,
      )
    }
    t.ok(describesResource(join(corpus.path, registered[0])), 'the judge does accept a good file')
    t.strictSame(
      records.map(({ doi }) => `doi:${doi}`).sort(),
      registered.map((name) => outcomes[name].detail).sort(),
    )
    t.strictSame(
      records.flatMap(({ doi, xml }) => xsdErrors(xml).map((error) => `${doi}: ${error}`)),
      [],
    )
  },
)

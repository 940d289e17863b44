import { fork } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { request } from 'undici'
import { emlWith, times } from '../../support/sources.js'
import { startRemoteSandbox } from '../worker/setup.js'

/** Letters alone, since a name with digits is not read as a person's. */
const word = (index) => `N${String(index).replace(/\d/g, (digit) => 'abcdefghij'[digit])}`
const title = 'Tides'
const creators = [{ name: 'Lee, Ada' }]

/** Each is at a limit of a deposit's description, or fills the megabyte that a request may have. */
const DESCRIPTIONS = {
  '8,000 authors': { title, creators: times(8000, (n) => ({ name: `${word(n)}, Ada` })) },
  '8,000 authors with iDs and affiliations': {
    title,
    creators: times(8000, (n) => ({
      name: `Ada ${word(n)}`,
      orcid: '0000-0002-1825-0097',
      affiliation: `Department of ${word(n)}, University of Example`,
    })),
  },
  '3,000 long lists of names': {
    title,
    creators: times(3000, (n) => ({ name: times(18, (m) => `Ada ${word(n + m)}`).join(', ') })),
  },
  '1,000 long titles': {
    creators,
    titles: times(1000, (n) => ({ title: `${word(n)} ${'<i>é</i> & a@b. '.repeat(55)}` })),
  },
}

/** The whole life of large deposits and of a large object, on a host with a heap of 512 MB. A crash misses the target. */
export default async function* requests() {
  const folder = mkdtempSync(join(tmpdir(), 'fastify-doi-bench-'))
  const sandbox = await startRemoteSandbox(0)
  const properties = {
    'doi.enabled': 'true',
    // EZID takes no record with 40,000 authors.
    'doi.registrar': 'datacite-rest',
    'doi.rateLimit': '0',
    'doi.baseUrl': sandbox.url,
    'doi.publisher': 'Example Data Repository',
    'doi.siteUrl': 'https://data.example.org',
    'doi.assign': 'true',
    'doi.database': `sqlite:${join(folder, 'doi.sqlite')}`,
    'doi.storage': `file:${folder}`,
  }
  const child = fork(new URL('../watched-host.js', import.meta.url), [JSON.stringify(properties)], {
    execArgv: ['--max-old-space-size=512'],
  })
  const ask = async () => (child.send('next'), (await once(child, 'message'))[0])
  try {
    const [origin] = await once(child, 'message')
    // Small ones first load the code.
    for (const steps of [
      depositSteps(origin, { title, creators }),
      objectSteps(origin, sandbox, 1),
    ])
      for (const step of Object.values(steps)) await step()
    const lives = [
      ...Object.entries(DESCRIPTIONS).map(([name, description]) => [
        `a deposit with ${name}`,
        depositSteps(origin, description),
      ]),
      ['an object with 40,000 authors', objectSteps(origin, sandbox, 40_000)],
    ]
    for (const [name, steps] of lives) {
      const stalls = []
      for (const [step, take] of Object.entries(steps)) {
        await ask()
        await take()
        stalls.push({ step, ms: await ask() })
      }
      yield {
        measure: `${name}, longest event-loop stall`,
        value: Math.max(...stalls.map(({ ms }) => ms)),
        unit: ' ms',
        atMost: 100,
        detail: stalls.map(({ step, ms }) => `${step} ${ms.toFixed(0)}`).join(', '),
      }
    }
  } finally {
    child.disconnect()
    await once(child, 'exit')
    await sandbox.close()
    for (const path of readdirSync(folder, { recursive: true }))
      chmodSync(join(folder, path), 0o700)
    rmSync(folder, { recursive: true, force: true })
  }
}

function clientOf(base, type) {
  async function send(method, path, body, accept = 'application/json') {
    const reply = await request(base + path, {
      method,
      body,
      headers: { accept, 'content-type': type },
    })
    const text = await reply.body.text()
    if (reply.statusCode >= 300) throw new Error(`${method} ${path}: ${text.slice(0, 300)}`)
    return text
  }
  return { send, page: (path) => send('GET', path, undefined, 'text/html') }
}

function objectSteps(origin, sandbox, count) {
  const { send, page } = clientOf(origin, 'text/xml')
  const id = `authors-${count}`
  // Beyond Latin-1, a text takes twice the memory and is slower to encode.
  const author = (n) =>
    `<creator><individualName><givenName>Łucja</givenName><surName>${word(n)}</surName></individualName></creator>`
  let doi
  async function put(path, state, body = '') {
    const status = JSON.parse(await send('PUT', `/objects/${path}`, body))
    if (status.state !== state) throw new Error(`${path} is ${status.state}: ${status.error}`)
    doi = status.doi
  }
  const save = (path, first) =>
    put(path, 'registered', emlWith(times(count, (n) => author(first + n)).join('')))
  return {
    insert: () => save(id, 0),
    update: () => save(id, 1),
    landing: () => page(`/doi/landing/${doi}`),
    citation: () => send('GET', `/doi/landing/${doi}`, undefined, 'application/x-bibtex'),
    'four admin pages': () => Promise.all(times(4, () => page(`/doi/admin/view/item?id=${id}`))),
    'four previews': () => Promise.all(times(4, () => page(`/doi/admin/view/preview?id=${id}`))),
    verify: () => send('PUT', '/verify', ''),
    hide: () => put(`${id}/private`, 'hidden'),
    show: () => put(`${id}/public`, 'registered'),
    async takeover() {
      const { url, xml } = await sandbox.get(`/records/${doi}`)
      const seed = JSON.stringify({ doi: `${doi}-old`, url, xml })
      await clientOf(sandbox.url, 'application/json').send('POST', '/sandbox/records', seed)
      await save(encodeURIComponent(`doi:${doi}-old`), 2)
    },
  }
}

function depositSteps(origin, description) {
  const { send, page } = clientOf(`${origin}/doi`, 'application/json')
  const status = async () =>
    JSON.parse(await send('GET', '/deposits')).deposits.find((each) => each.id === id).status
  let id, doi
  return {
    create: async () =>
      ({ id, doi } = JSON.parse(
        await send('POST', '/deposits', JSON.stringify({ title, creators: description.creators })),
      )),
    read: () => send('GET', `/deposits/${id}`),
    page: () => page(`/deposits/${id}`),
    form: () => page(`/deposits/${id}/edit`),
    edit: () =>
      send('PATCH', `/deposits/${id}`, JSON.stringify({ ...description, language: 'en' })),
    upload: () => send('PUT', `/deposits/${id}/files/a.csv`, '1,2\n'),
    preview: () => page(`/deposits/${id}/finalise`),
    async publish() {
      await send('POST', `/deposits/${id}/mint`)
      for (let now; (now = await status()) !== 'minted'; await sleep(200))
        if (now.startsWith('error')) throw new Error(`The deposit has the status "${now}"`)
    },
    landing: () => page(`/landing/${doi}`),
    citation: () => send('GET', `/landing/${doi}`, undefined, 'application/x-bibtex'),
    admin: () => page(`/admin/view/item?id=${doi}`),
  }
}

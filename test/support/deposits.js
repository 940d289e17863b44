import { chmodSync, lstatSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { startSandbox } from 'fastify-doi/sandbox'
import { FEATURES } from '#plugin/built-in.js'
import { Service } from '#plugin/core/service.js'
import { chosen } from './chosen.js'
import { ledgerDatabase, scratchFolder } from './database.js'
import { eventually, propertiesFor, startApp } from './host.js'

export const BACK_ENDS = chosen(['folder', 'vospace'])
export const SITE_URL = 'https://data.example.org'
export const DETAILS = { title: 'Tides of the bay', creators: [{ name: 'Lee, Ada' }] }

/** The `x-user` header or the `user` cookie says who is calling. `root` is an admin. */
export function authenticate({ headers }) {
  const subject = headers['x-user'] ?? /\buser=(\w+)/.exec(headers.cookie ?? '')?.[1]
  return subject ? { subject, admin: subject === 'root', email: headers['x-email'] } : null
}

/**
 * An empty storage: its `properties`, and `nodes()`, which looks at it behind the plugin's back.
 * `breakLocking(path)` makes locking that file fail for real, and returns a function that undoes it.
 */
export function storageIn(t, backEnd, sandbox) {
  if (backEnd === 'vospace') {
    const { vospace, url } = sandbox
    return {
      properties: {
        'doi.storage': vospace.container,
        'doi.storage.url': `${url}/vospace`,
        'doi.storage.token': 'apitest',
      },
      nodes: vospace.nodes,
      breakLocking(path) {
        vospace.deny(path)
        return vospace.heal
      },
    }
  }
  const root = scratchFolder()
  const nodes = () =>
    readdirSync(root, { recursive: true })
      .sort()
      .map((path) => {
        const stats = lstatSync(join(root, path))
        const bytes = stats.isFile() ? readFileSync(join(root, path)) : null
        return { path, bytes, isPublic: (stats.mode & 4) > 0, isLocked: !(stats.mode & 0o222) }
      })
  // Only root could remove what is locked.
  t.teardown(() => {
    for (const { path, bytes, isLocked } of nodes())
      if (isLocked && !bytes) chmodSync(join(root, path), 0o700)
  })
  function breakLocking(path) {
    const bytes = readFileSync(join(root, path))
    rmSync(join(root, path))
    return () => writeFileSync(join(root, path), bytes)
  }
  return { root, properties: { 'doi.storage': `file:${root}` }, nodes, breakLocking }
}

/** Sends the path exactly as it is given, where `fetch` would resolve its dots. */
export function clientOf(origin, user) {
  const open = (method, path, headers) => {
    const { hostname, port } = new URL(origin)
    const outgoing = request({
      ...{ hostname, port, method, path: `/doi/deposits${path}` },
      headers: { ...(user && { 'x-user': user }), ...headers },
    })
    const answer = new Promise((resolve, reject) => {
      outgoing.on('response', resolve).on('error', reject)
    }).then(async (reply) => {
      const bytes = await buffer(reply)
      const isJson = bytes.length > 0 && reply.headers['content-type']?.includes('json')
      const body = isJson ? JSON.parse(bytes) : bytes.toString()
      return { status: reply.statusCode, headers: reply.headers, bytes, body }
    })
    return { outgoing, answer }
  }
  const call = (method, path = '', body, headers) => {
    const isJson = body?.constructor === Object
    const type = isJson && { 'content-type': 'application/json' }
    const { outgoing, answer } = open(method, path, { ...type, ...headers })
    outgoing.end(isJson ? JSON.stringify(body) : body)
    return answer
  }
  const file = (id, path) => `/${id}/files/${path.split('/').map(encodeURIComponent).join('/')}`
  const show = async (id) => (await call('GET', `/${id}`)).body
  const put = (id, path, body = path) => call('PUT', file(id, path), body)
  const mint = (id) => call('POST', `/${id}/mint`)
  const reaches = (id, status) =>
    eventually(async () => {
      const deposit = await show(id)
      return deposit.status === status && deposit
    })
  async function draft(paths = ['a.csv'], details = DETAILS) {
    const { body } = await call('POST', '', details)
    for (const path of paths) await put(body.id, path)
    return body
  }
  async function minted(paths, details) {
    const { id } = await draft(paths, details)
    await mint(id)
    return reaches(id, 'minted')
  }
  const get = (id, path, headers) => call('GET', file(id, path), undefined, headers)
  return { open, call, file, show, put, get, mint, reaches, draft, minted }
}

/** A listening host with deposits and no repository of its own. `ada` is a client of it. */
export async function startDeposits(t, backEnd, overrides = {}, given = {}) {
  const sandbox = given.sandbox ?? (await startSandbox(given.sandboxOptions))
  if (!given.sandbox) t.teardown(() => sandbox.close())
  const database = given.database ?? (await ledgerDatabase(t))
  const storage = given.storage ?? storageIn(t, backEnd, sandbox)
  const own = { 'doi.siteUrl': SITE_URL, 'doi.nodeUrl': undefined, ...storage.properties }
  const properties = propertiesFor(sandbox, database, { ...own, ...overrides })
  const host = await startApp(t, { properties, authenticate, ...given.options })
  const origin = await host.app.listen({ host: '127.0.0.1', port: 0 })
  const as = (user) => clientOf(origin, user)
  /** Another instance, or the same one after a restart. */
  const another = (changes) =>
    startDeposits(t, backEnd, { ...overrides, ...changes }, { sandbox, database, storage })
  /** The paths of the files that the storage holds of one deposit, but for its manifest. */
  const stored = (id) =>
    storage
      .nodes()
      .filter(({ path, bytes }) => bytes && path.startsWith(`${id}/`))
      .map(({ path }) => path.slice(id.length + 1))
      .filter((path) => path !== 'deposit.json')
  const parts = { sandbox, database, storage, properties, origin }
  return { ...host, ...parts, as, ada: as('ada'), another, stored }
}

export const statusesOf = ({ history }) => history.map(({ status }) => status)

/** Opens the features as a command does, without starting their background work. */
export async function withParts(properties, use) {
  const log = { debug() {}, info() {}, warn() {}, error() {} }
  const service = await Service.open(FEATURES, { properties }, log)
  try {
    return await use(service.parts)
  } finally {
    await service.close()
  }
}

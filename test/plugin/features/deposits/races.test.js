import { fork } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { withKnex } from '../../../support/database.js'
import { BACK_ENDS, clientOf, startDeposits, statusesOf } from '../../../support/deposits.js'
import { eventually, isWrite } from '../../../support/host.js'

const HAPPY_PATH = ['in progress', 'locking data', 'locked data', 'registering', 'minted']
const OWN_FILE = /^[^/]+\/(?:datacite\.xml|deposit\.json)$/
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex')
const isFreezing = ({ path }) => path.startsWith('/async-setprops/') && path.includes('WAIT')
const isMoveOfUpload = ({ path, body }) =>
  path === '/transfers' && /\.upload-[\w-]+<\/vos:target>/.test(body)

/** The deposit's files by the ledger, and by the storage. */
function bothViews({ storage }, { id, files }) {
  const inStorage = storage
    .nodes()
    .filter(({ path, bytes }) => bytes && path.startsWith(id) && !OWN_FILE.test(path))
  return [
    files.map(({ path, checksum }) => [`${id}/data/${path}`, checksum.value]),
    inStorage.map(({ path, bytes }) => [path, sha256(bytes)]),
  ]
}

for (const backEnd of BACK_ENDS) {
  t.test(`${backEnd}, with two instances`, async (t) => {
    const one = await startDeposits(t, backEnd)
    const two = await one.another()
    const clients = [one.ada, two.ada]

    t.test('an upload that a mint overtakes is refused, and leaves nothing', async (t) => {
      const { id } = await one.ada.draft(['a'])
      const { outgoing, answer } = one.ada.open('PUT', one.ada.file(id, 'a'))
      outgoing.write('too ')
      await eventually(() => one.stored(id).length === 3)
      await two.ada.mint(id)
      const minted = await two.ada.reaches(id, 'minted')
      outgoing.end('late')
      t.equal((await answer).status, 409)
      t.equal((await one.ada.get(id, 'a')).body, 'a')
      t.strictSame(...bothViews(one, minted))
    })

    t.test('of uploads racing two mints, each is wholly in or refused', async (t) => {
      const { id } = await one.ada.draft(['00'])
      const names = Array.from({ length: 16 }, (_, index) => String(10 + index))
      const uploads = names.map((name, index) => clients[index % 2].put(id, name))
      await Promise.race(uploads)
      const mints = await Promise.all(clients.map((client) => client.mint(id)))
      const statuses = (await Promise.all(uploads)).map(({ status }) => status)
      const minted = await one.ada.reaches(id, 'minted')
      t.ok(mints.some(({ status }) => status === 202))
      t.strictSame(statusesOf(minted), HAPPY_PATH)
      t.ok(statuses.every((status) => status === 201 || status === 409))
      t.strictSame(
        minted.files.map(({ path }) => path),
        ['00', ...names.filter((_, index) => statuses[index] === 201)],
      )
      t.strictSame(...bothViews(one, minted))
    })

    t.test('of uploads racing for one name, the checksum is that of the one kept', async (t) => {
      const { id } = await one.ada.draft([])
      const contents = ['a', 'bb', 'ccc', 'dddd', 'eeeee', 'ffffff']
      const answers = await Promise.all(
        contents.map((content, index) => clients[index % 2].put(id, 'same', content)),
      )
      t.strictSame(answers.map(({ status }) => status).sort(), [200, 200, 200, 200, 200, 201])
      const draft = await one.ada.show(id)
      t.has(draft, { fileCount: 1, size: draft.files[0].size })
      t.strictSame(...bothViews(one, draft))
    })

    if (backEnd !== 'vospace') return
    const { vospace } = one.sandbox

    t.test('a mint waits for an upload that is entering data/', async (t) => {
      const { id } = await one.ada.draft(['a'])
      const move = vospace.hold(isMoveOfUpload)
      const upload = one.ada.put(id, 'b')
      await move.arrived
      const mint = two.ada.mint(id)
      t.equal((await two.ada.show(id)).status, 'in progress')
      move.release()
      t.has(await Promise.all([upload, mint]), [{ status: 201 }, { status: 202 }])
      t.equal((await one.ada.reaches(id, 'minted')).fileCount, 2)
    })

    t.test('a name that the storage refuses does not block the deposit', async (t) => {
      const { id } = await one.ada.draft(['a'])
      vospace.fail({ status: 400, when: ({ path }) => path.includes('odd') })
      t.match(await one.as('root').put(id, 'odd/b'), {
        status: 503,
        body: { message: 'InvalidURI' },
      })
      t.equal((await one.ada.put(id, 'b')).status, 201)
      t.strictSame(one.stored(id), ['data/a', 'data/b', 'datacite.xml'])
      vospace.heal()
    })

    t.test('a storage outage is named, loses nothing, and is tidied up after', async (t) => {
      const { id } = await one.ada.draft(['a'])
      const move = vospace.hold(isMoveOfUpload)
      const upload = one.as('root').put(id, 'raw/b')
      await move.arrived
      vospace.fail()
      move.release()
      t.match(await upload, { status: 503, body: { code: 'DOI_STORAGE', message: 'ServiceBusy' } })
      t.equal((await one.ada.call('PATCH', `/${id}`, { title: 'Other' })).status, 503)
      vospace.heal()
      await eventually(() => one.stored(id).length === 2)
      t.equal((await one.ada.put(id, 'raw')).status, 201)
      t.strictSame(...bothViews(one, await one.ada.show(id)))
    })
  })
}

/** Runs `act` against a host in another process, kills that at the hold, and starts anew. */
async function crashAt(t, backEnd, holdOf, act) {
  const before = await startDeposits(t, backEnd, { 'doi.leaseMs': '300' })
  const { id } = await before.ada.draft(['a'])
  await before.app.close()
  const child = fork('test/support/deposits-process.js', [JSON.stringify(before.properties)])
  t.teardown(() => void child.kill('SIGKILL'))
  const [origin] = await once(child, 'message')
  const hold = holdOf(before.sandbox)
  act(clientOf(origin), id).catch(() => {})
  await hold.arrived
  child.kill('SIGKILL')
  await once(child, 'exit')
  const { status } = await withKnex(before.database, (db) => db('doi_deposits').first())
  return { id, status, hold, restart: before.another }
}

t.test('after kill -9 in locking data, the next start goes all the way', async (t) => {
  const freeze = ({ vospace }) => vospace.hold(isFreezing)
  const { id, status, restart } = await crashAt(t, 'vospace', freeze, (ada, id) => ada.mint(id))
  t.equal(status, 'locking data')
  const { ada } = await restart()
  t.strictSame(statusesOf(await ada.reaches(id, 'minted')), HAPPY_PATH)
})

t.test('after kill -9 in registering, the next start mints that one DOI', async (t) => {
  const send = (sandbox) => sandbox.hold(isWrite)
  const { id, status, hold, restart } = await crashAt(t, 'folder', send, (ada, id) => ada.mint(id))
  t.equal(status, 'registering')
  hold.release()
  const { ada, sandbox } = await restart()
  const minted = await ada.reaches(id, 'minted')
  t.strictSame(statusesOf(minted), HAPPY_PATH)
  t.has(sandbox.records(), { length: 1, 0: { doi: minted.doi, state: 'published' } })
})

t.test('after kill -9 half way through a replacement, the file is whole', async (t) => {
  const move = ({ vospace }) => vospace.hold(isMoveOfUpload)
  const { id, restart } = await crashAt(t, 'vospace', move, (ada, id) => ada.put(id, 'a', 'new'))
  const host = await restart()
  await host.ada.mint(id)
  t.strictSame(...bothViews(host, await host.ada.reaches(id, 'minted')))
  t.equal((await host.ada.get(id, 'a')).body, 'new')
})

t.test('a file that entered a folder just before a crash gets its true checksum', async (t) => {
  const host = await startDeposits(t, 'folder')
  const { id } = await host.ada.draft(['a'])
  const folder = join(host.storage.root, id)
  writeFileSync(join(folder, 'data/a'), 'b')
  const intent = JSON.stringify({ do: 'store', path: 'a', staged: '.upload-x' })
  await withKnex(host.database, (db) => db('doi_deposits').update({ intent, due: 1 }))
  await host.ada.mint(id)
  t.equal((await host.ada.reaches(id, 'minted')).files[0].checksum.value, sha256('b'))
})

t.test('closing during a lock is no error, and the next start resumes at once', async (t) => {
  const host = await startDeposits(t, 'vospace', { 'doi.leaseMs': '600000' })
  const { id } = await host.ada.draft()
  const freeze = host.sandbox.vospace.hold(isFreezing)
  await host.ada.mint(id)
  await freeze.arrived
  await host.app.close()
  const { ada } = await host.another()
  t.strictSame(statusesOf(await ada.reaches(id, 'minted')), HAPPY_PATH)
})

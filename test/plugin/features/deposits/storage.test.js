import { randomBytes } from 'node:crypto'
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { buffer, text } from 'node:stream/consumers'
import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { ALL_PROPERTIES } from '#plugin/built-in.js'
import { LiveSettings } from '#plugin/core/config/live-settings.js'
import { openStorage } from '#plugin/features/deposits/storage/index.js'
import { checkVoSpace } from '#plugin/features/deposits/storage/vospace/check.js'
import { scratchFolder } from '../../../support/database.js'
import { BACK_ENDS, startDeposits, storageIn } from '../../../support/deposits.js'

const NEVER = new AbortController().signal
const FAILS = { code: 'DOI_STORAGE' }

/** A storage with the folder `d`. */
async function open(t, backEnd, vospace) {
  const sandbox = await startSandbox({ vospace })
  t.teardown(() => sandbox.close())
  const place = storageIn(t, backEnd, sandbox)
  const settings = await LiveSettings.open(ALL_PROPERTIES, place.properties, undefined, {})
  const storage = await openStorage(settings.current.storage, settings)
  t.teardown(() => storage.close())
  await storage.makeFolder('d')
  const put = async (path, content = path) => {
    await storage.write('d/new', [Buffer.from(content)])
    await storage.move('d/new', path)
  }
  const list = async (folder) => {
    const entries = []
    for await (const entry of storage.list(folder)) entries.push(entry)
    return entries.sort((a, b) => (a.name < b.name ? -1 : 1))
  }
  const read = async (path, range) => text((await storage.read(path, range)).body)
  return { ...place, sandbox, settings, storage, put, list, read }
}

for (const backEnd of BACK_ENDS) {
  t.test(backEnd, async (t) => {
    t.test('bytes come back as they were written, whole or in part', async (t) => {
      const { storage, put, read } = await open(t, backEnd)
      const chunks = [randomBytes(200_000), randomBytes(100_001)]
      await storage.write('d/big', chunks, 300_001)
      const { body, size } = await storage.read('d/big')
      t.equal(size, 300_001)
      t.ok((await buffer(body)).equals(Buffer.concat(chunks)))
      await put('d/digits', '0123456789')
      t.equal(await read('d/digits', { start: 2, end: 4 }), '234')
      await put('d/empty', '')
      t.equal(await read('d/empty'), '')
    })

    t.test('what is not there reads as null, lists as nothing and counts as removed', async (t) => {
      const { storage, list } = await open(t, backEnd)
      t.equal(await storage.read('d/no/file'), null)
      t.equal(await storage.read('d'), null)
      t.strictSame(await list('d/no'), [])
      await t.resolves(storage.remove('d/no/file'))
    })

    t.test('nothing is made over what exists, or where its folder is missing', async (t) => {
      const { storage, put, read } = await open(t, backEnd)
      await put('d/a/b', 'kept')
      await t.rejects(storage.makeFolder('d'), FAILS)
      await t.rejects(storage.makeFolder('e/f'), FAILS)
      await t.rejects(storage.write('d/a/b', []), FAILS)
      await t.rejects(put('d/a'), FAILS)
      t.equal(await read('d/a/b'), 'kept')
    })

    t.test('a move makes the folders on its way, and replaces a file', async (t) => {
      const { put, read, nodes } = await open(t, backEnd)
      await put('d/a/b/c', 'old')
      await put('d/a/b/c', 'new')
      t.equal(await read('d/a/b/c'), 'new')
      t.strictSame(
        nodes().map(({ path }) => path),
        ['d', 'd/a', 'd/a/b', 'd/a/b/c'],
      )
    })

    t.test('any name is listed as it was given, with its size', async (t) => {
      const { put, list, read } = await open(t, backEnd)
      const names = [
        '100%25 <a> & "b".txt',
        "a+b?c#d'.txt",
        'été 2024.csv',
        '海.dat',
        '海[1];!20!21\u00a0%',
        '海[\u0323\u0307<\u0301 \u20e3',
      ]
      for (const name of names) await put(`d/${name}`, 'abc')
      await put('d/~ sub/x')
      const files = names.map((name) => ({ name, is: 'file', size: 3 }))
      t.strictSame(await list('d'), files.toSpliced(2, 0, { name: '~ sub', is: 'folder' }))
      for (const name of names) t.equal(await read(`d/${name}`), 'abc')
    })

    t.test('a folder is removed with all that it holds', async (t) => {
      const { storage, put, nodes } = await open(t, backEnd)
      await put('d/a/b/c')
      await storage.remove('d')
      t.strictSame(nodes(), [])
    })

    t.test(
      'all is private until it is shared or frozen, and freezing can be repeated',
      async (t) => {
        const { storage, put, nodes, read } = await open(t, backEnd)
        await put('d/data/a/b')
        await put('d/note')
        t.notOk(nodes().some(({ isPublic, isLocked }) => isPublic || isLocked))
        await storage.freeze('d/data', NEVER)
        await storage.freeze('d/data', NEVER)
        await storage.share('d/note')
        const frozen = { isPublic: true, isLocked: true }
        t.has(nodes(), [
          { path: 'd', isPublic: false },
          { path: 'd/data', ...frozen },
          { path: 'd/data/a', ...frozen },
          { path: 'd/data/a/b', ...frozen },
          { path: 'd/note', isPublic: true, isLocked: false },
        ])
        t.equal(await read('d/data/a/b'), 'd/data/a/b')
        await t.rejects(storage.freeze('d/missing', NEVER), FAILS)
      },
    )

    t.test('a write fails when its source does', async (t) => {
      const { storage } = await open(t, backEnd)
      async function* broken() {
        yield Buffer.from('half')
        throw new Error('cut')
      }
      await t.rejects(storage.write('d/a', broken()), /cut/)
    })
  })
}

t.test('a folder storage follows no link, and names none of its own paths', async (t) => {
  const { storage, root, put, list } = await open(t, 'folder')
  const outside = scratchFolder()
  writeFileSync(join(outside, 'secret'), 'secret')
  mkdirSync(join(root, 'd/data'))
  symlinkSync(outside, join(root, 'd/data/away'))
  symlinkSync(join(outside, 'secret'), join(root, 'd/data/secret'))
  t.equal(await storage.read('d/data/secret'), null)
  t.has(await list('d/data'), [{ is: 'other' }, { is: 'other' }])
  await t.rejects(storage.read('d/data/away/secret'), /d\/data\/away is a link/)
  await t.rejects(storage.remove('d/data/away/secret'), /is a link/)
  await t.rejects(put('d/data/away/x'), /is a link/)
  await t.rejects(storage.freeze('d/data', NEVER), /is a link/)
  await t.rejects(storage.makeFolder('d'), {
    message: 'The storage cannot make d: file already exists (EEXIST)',
  })
  await storage.remove('d')
  t.strictSame(readdirSync(outside), ['secret'])
})

t.test('VOSpace is listed whole, whether it pages or not', async (t) => {
  for (const pageSize of [2, 0]) {
    const { put, list } = await open(t, 'vospace', { pageSize })
    const names = ['a', 'b c', 'd', 'e', 'é']
    for (const name of names) await put(`d/${name}`)
    t.strictSame(
      (await list('d')).map(({ name }) => name),
      names,
    )
  }
})

const CORE = 'ivo://ivoa.net/vospace/core'
const paths = (nodes) => nodes().map(({ path }) => path)

/** Asks the sandbox's VOSpace behind the storage's back. */
async function nodeCall({ url }, method, path, type, properties = {}) {
  const listed = Object.entries(properties).map(
    ([uri, value]) => `<vos:property uri="${uri}">${value}</vos:property>`,
  )
  const reply = await fetch(`${url}/vospace/nodes/${path}`, {
    method,
    headers: { authorization: 'Bearer apitest', 'content-type': 'text/xml' },
    body:
      type &&
      `<vos:node xmlns:vos="http://www.ivoa.net/xml/VOSpace/v2.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" uri="vos://sandbox~vault/${path}" xsi:type="vos:${type}"><vos:properties>${listed.join('')}</vos:properties></vos:node>`,
  })
  return `${reply.status} ${await reply.text()}`
}

t.test("the sandbox refuses what CADC's servers refuse", async (t) => {
  const { sandbox } = await open(t, 'vospace')
  const create = (name, properties) =>
    nodeCall(sandbox, 'PUT', `deposits/${name}`, 'DataNode', properties)
  t.match(await create('a', { [`${CORE}#publicread`]: true }), /^400 .*unrecognized property/)
  for (const name of ['a%20b', 'a%5B', '5%25']) t.match(await create(name), /^500 .*VOSURI syntax/)
  t.match(await create('a%23b'), /^400 InvalidURI/)
})

t.test("a name that CADC's servers cannot serve is stored under one that they can", async (t) => {
  const { storage, put, nodes, list } = await open(t, 'vospace')
  await put('d/raw data/été [1] 5%.csv')
  await put('d/a!b=1+2.csv')
  t.strictSame(paths(nodes), [
    'd',
    'd/a!b=1+2.csv',
    'd/raw!20data',
    'd/raw!20data/été!20!5B1!5D!205!25.csv',
  ])
  t.match(await list('d/raw data'), [{ name: 'été [1] 5%.csv' }])
  await storage.remove('d/raw data')
  t.strictSame(paths(nodes), ['d', 'd/a!b=1+2.csv'])
})

t.test('a name that is too long once it is stored is refused at upload', async (t) => {
  const { ada, stored } = await startDeposits(t, 'vospace')
  const { id } = await ada.draft([])
  const longest = 'é '.repeat(51)
  for (const path of [`${longest}a`, `new/${longest}a/b`]) {
    t.match(await ada.put(id, path), {
      status: 400,
      body: { code: 'DOI_BAD_PATH', message: /too long for this storage.*256 bytes/ },
    })
  }
  t.equal((await ada.put(id, longest)).status, 201)
  await ada.mint(id)
  await ada.reaches(id, 'minted')
  t.strictSame(stored(id), [`data/${'é!20'.repeat(51)}`, 'datacite.xml'])
})

t.test(
  'a file that was copied in under a name that cannot be read is not passed over',
  async (t) => {
    const { sandbox, list } = await open(t, 'vospace')
    await nodeCall(sandbox, 'PUT', 'deposits/d/a;b', 'DataNode')
    await t.rejects(list('d'), /d\/a;b.*rename it to a!3Bb/)
  },
)

t.test('a server that knows publicread gets it, and names as they are', async (t) => {
  const { storage, settings, sandbox, put, nodes } = await open(t, 'vospace', {
    server: 'standard',
  })
  await put('d/a b!20')
  await storage.share('d/a b!20')
  t.strictSame(paths(nodes), ['d', 'd/a b!20'])
  t.match(await nodeCall(sandbox, 'GET', 'deposits/d'), /#publicread">true/)

  // The folder itself tells, as one of format 1 does.
  sandbox.vospace.fail({ status: 404, when: ({ path }) => path === '/properties' })
  const restarted = await openStorage(settings.current.storage, settings)
  t.teardown(() => restarted.close())
  t.equal(await text((await restarted.read('d/a b!20')).body), 'd/a b!20')
})

t.test("a draft does not keep the groups of VOSpace's container", async (t) => {
  const { storage, sandbox, put } = await open(t, 'vospace')
  await nodeCall(sandbox, 'POST', 'deposits', 'ContainerNode', {
    'ivo://cadc.nrc.ca/vospace/core#inheritPermissions': true,
    [`${CORE}#groupread`]: 'ivo://example.org/gms?staff',
  })
  await storage.makeFolder('e')
  await put('e/a')
  t.match(await nodeCall(sandbox, 'GET', 'deposits?limit=0'), /staff/)
  t.notMatch(await nodeCall(sandbox, 'GET', 'deposits/e'), /staff/)
})

t.test('an endpoint that wants the token at another origin is named, and not called', async (t) => {
  const { storage, sandbox } = await open(t, 'vospace')
  const elsewhere = await startSandbox()
  t.teardown(() => elsewhere.close())
  sandbox.vospace.fail({
    status: 200,
    body: `<transfer><protocol><endpoint>${elsewhere.url}/vospace/files/a</endpoint><securityMethod uri="ivo://ivoa.net/sso#token"/></protocol></transfer>`,
    when: ({ path }) => path === '/synctrans',
  })
  await t.rejects(storage.write('d/a', []), /wants the token at http:\/\/127/)
  t.strictSame(elsewhere.vospace.requests, [])
})

t.test('the check of VOSpace tries each step, and leaves nothing behind', async (t) => {
  const { storage, sandbox, nodes } = await open(t, 'vospace')
  t.match(await checkVoSpace(storage), [{ name: 'storage', result: 'ok' }])
  for (const [path, detail] of [
    ['/synctrans', /cannot write/],
    ['/async-setprops', /cannot lock/],
  ]) {
    sandbox.vospace.fail({ times: 1, when: (request) => request.path === path })
    t.match(await checkVoSpace(storage), [{ result: 'failed', detail }])
  }
  const isDownload = ({ method, path }) => method === 'GET' && path.startsWith('/files/')
  sandbox.vospace.fail({ status: 200, body: 'Sign in', times: 1, when: isDownload })
  t.match(await checkVoSpace(storage), [{ result: 'failed', detail: /other bytes/ }])
  t.strictSame(paths(nodes), ['d'])

  sandbox.vospace.fail({ when: ({ method }) => method === 'DELETE' })
  t.match(await checkVoSpace(storage), [{ result: 'failed', advice: /Remove check-\S+ by hand/ }])
  const cavern = await open(t, 'vospace', { server: 'cavern' })
  t.match(await checkVoSpace(cavern.storage), [{ result: 'warning', detail: /keeps no locks/ }])
  t.strictSame(await checkVoSpace((await open(t, 'folder')).storage), [])
})

t.test('a recursive job that partly fails is a failure, with its count', async (t) => {
  const { storage, put, breakLocking } = await open(t, 'vospace')
  await put('d/a')
  await put('d/b')
  breakLocking('d/b')
  await t.rejects(storage.freeze('d', NEVER), /ABORTED: 1 of 3 nodes could not be changed/)
})

t.test('a replacement that fails half way leaves the old file in VOSpace', async (t) => {
  const { put, read, sandbox } = await open(t, 'vospace')
  await put('d/a', 'old')
  sandbox.vospace.fail({
    when: ({ body }) => body.includes('d/new</vos:target><vos:direction>vos'),
  })
  await t.rejects(put('d/a', 'new'), /VOSpace cannot store d\/a: 503 ServiceBusy/)
  t.equal(await read('d/a'), 'old')
})

t.test('a range is cut here where VOSpace ignores it', async (t) => {
  const { put, read, sandbox } = await open(t, 'vospace')
  await put('d/a', '0123456789')
  const when = ({ path }) => path.startsWith('/files/')
  sandbox.vospace.fail({ status: 200, body: '0123456789', when })
  t.equal(await read('d/a', { start: 7, end: 8 }), '78')
})

t.test("VOSpace's token is renewed while running, and goes to no other origin", async (t) => {
  const { storage, settings, sandbox } = await open(t, 'vospace')
  await settings.reload({ 'doi.storage.token': 'expired' })
  await t.rejects(storage.makeFolder('e'), /401 NotAuthenticated/)
  await settings.reload({ 'doi.storage.token': 'apitest' })
  await t.resolves(storage.makeFolder('e'))

  const elsewhere = await startSandbox()
  t.teardown(() => elsewhere.close())
  const location = `${elsewhere.url}/vospace/nodes/deposits`
  sandbox.vospace.fail({ status: 303, headers: { location } })
  await t.rejects(storage.read('e'), /401 NotAuthenticated/)
})

t.test('a VOSpace that hangs, or answers with a web page, is named', async (t) => {
  const { storage, settings, sandbox } = await open(t, 'vospace')
  await settings.reload({ 'doi.timeoutMs': 50 })
  sandbox.vospace.fail({ mode: 'hang', times: 1 })
  await t.rejects(storage.read('d/a'), /VOSpace cannot look up d\/a: .*Timeout/)
  await settings.reload({ 'doi.timeoutMs': 10_000 })
  sandbox.vospace.fail({ status: 200, body: '<html>Sign in</html>' })
  await t.rejects(storage.read('d/a'), /did not answer with a node document/)
})

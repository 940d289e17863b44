import { createHash, randomBytes } from 'node:crypto'
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { BACK_ENDS, startDeposits } from '../../../support/deposits.js'
import { eventually } from '../../../support/host.js'

const LIMIT = 3_000_000
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex')
const pathsOf = ({ files }) => files.map(({ path }) => path)

for (const backEnd of BACK_ENDS) {
  t.test(backEnd, async (t) => {
    const host = await startDeposits(t, backEnd, { 'doi.deposits.maxFileBytes': LIMIT })
    const { ada, stored, storage } = host

    t.test('files are uploaded, listed, replaced and removed in nested folders', async (t) => {
      const { id } = await ada.draft(['raw/2024/b.csv', 'raw/B.csv', 'z.csv'])
      const bytes = randomBytes(LIMIT)
      const file = { size: LIMIT, checksum: { algorithm: 'SHA-256', value: sha256(bytes) } }
      t.has(await ada.put(id, 'a.bin', bytes), { status: 201, body: file })
      t.ok((await ada.get(id, 'a.bin')).bytes.equals(bytes))
      t.has(await ada.put(id, 'a.bin', ''), { status: 200, body: { size: 0 } })
      t.has(await ada.get(id, 'a.bin'), { status: 200, body: '' })
      const { body: page } = await ada.call('GET', `/${id}/files?offset=1&limit=2`)
      t.strictSame([page.total, ...pathsOf(page)], [4, 'raw/2024/b.csv', 'raw/B.csv'])

      t.equal((await ada.call('DELETE', ada.file(id, 'raw/2024/b.csv'))).status, 204)
      t.equal((await ada.call('DELETE', ada.file(id, 'raw/2024/b.csv'))).status, 404)
      t.equal((await ada.put(id, 'raw/2024')).status, 201, 'an emptied folder is gone')
      t.equal((await ada.put(id, 'raw')).status, 409, 'and one that is not stays')
      t.has(await ada.show(id), { fileCount: 4, size: 22 })
      t.strictSame(stored(id), [
        ...['a.bin', 'raw/2024', 'raw/B.csv', 'z.csv'].map((path) => `data/${path}`),
        'datacite.xml',
      ])
    })

    t.test('a body is kept as it is, whatever type it claims', async (t) => {
      const { id } = await ada.draft([])
      for (const type of ['application/json', 'application/x-www-form-urlencoded', 'csv', '']) {
        await ada.call('PUT', ada.file(id, 'a'), `{ ${type}`, { 'content-type': type })
        t.equal((await ada.get(id, 'a')).body, `{ ${type}`)
      }
    })

    t.test('accents and spaces work, however they are composed', async (t) => {
      const name = 'données brutes/Été 100% #1?.csv'
      const { id } = await ada.draft([name.normalize('NFD')])
      t.equal((await ada.put(id, name, 'second')).status, 200)
      t.strictSame(pathsOf(await ada.show(id)), [name])
      const { body, headers } = await ada.get(id, name.normalize('NFD'))
      t.equal(body, 'second')
      t.match(
        headers['content-disposition'],
        `"Ete 100% #1?.csv"; filename*=UTF-8''%C3%89t%C3%A9%20`,
      )
      await ada.mint(id)
      const { files } = await ada.reaches(id, 'minted')
      const reply = await fetch(host.origin + new URL(files[0].url).pathname)
      t.equal(await reply.text(), 'second')
    })

    t.test('a file is served as a download, by range and by HEAD', async (t) => {
      const { id } = await ada.draft([])
      await ada.put(id, 'page.svg', '<svg onload="alert(1)"/>')
      const { headers } = await ada.get(id, 'page.svg')
      t.match(headers, {
        'content-type': 'application/octet-stream',
        'content-disposition': /^attachment/,
        'x-content-type-options': 'nosniff',
        'content-security-policy': 'sandbox',
      })
      const head = await ada.call('HEAD', ada.file(id, 'page.svg'))
      t.has(head, { status: 200, body: '', headers: { 'content-length': '24' } })
      const get = (more) => ada.get(id, 'page.svg', more)
      t.has(await get({ range: 'bytes=1-3' }), {
        status: 206,
        body: 'svg',
        headers: { 'content-range': 'bytes 1-3/24' },
      })
      t.equal((await get({ range: 'bytes=-2', 'if-range': headers.etag })).body, '/>')
      t.equal((await get({ range: 'bytes=-2', 'if-range': '"older"' })).status, 200)
      t.equal((await get({ range: 'bytes=24-' })).status, 416)
      t.equal((await get({ 'if-none-match': headers.etag })).status, 304)
    })

    t.test(
      'a file over the limit is refused, announced or not, and the old one stays',
      async (t) => {
        const { id } = await ada.draft(['a'])
        for (const headers of [{}, { 'transfer-encoding': 'chunked' }]) {
          t.match(await ada.call('PUT', ada.file(id, 'a'), Buffer.alloc(LIMIT + 1), headers), {
            status: 413,
            body: { message: '"a" is over the limit of 3.0 MB' },
          })
        }
        t.equal((await ada.get(id, 'a')).body, 'a')
        t.strictSame(stored(id), ['data/a', 'datacite.xml'])
      },
    )

    t.test('a broken-off upload leaves no partial file, and the old one stays', async (t) => {
      const { id } = await ada.draft(['a'])
      const { outgoing, answer } = ada.open('PUT', ada.file(id, 'a'), { 'content-length': 1000 })
      outgoing.write('a start')
      await eventually(() => stored(id).length === 3)
      outgoing.destroy()
      await t.rejects(answer)
      await eventually(() => stored(id).length === 2)
      t.equal((await ada.get(id, 'a')).body, 'a')
    })

    t.test('a mint with no files is refused', async (t) => {
      const { id } = await ada.draft([])
      t.match(await ada.mint(id), { status: 409, body: { message: 'no files' } })
      t.equal((await ada.show(id)).status, 'in progress')
    })

    if (backEnd !== 'folder') return

    t.test('a path that leaves data/, or that is no name, is refused with its cause', async (t) => {
      const { id } = await ada.draft([])
      const causes = {
        '../datacite.xml': 'leaves',
        '%2e%2e%2Fdatacite.xml': 'leaves',
        'a/%2E%2E/%2e%2e/x': 'leaves',
        '..%5Cx': 'leaves',
        '%2Fetc/x': 'leaves',
        'C:%5Cx': 'leaves',
        'a%5Cb': 'backslash',
        'a%00b': 'control character',
        'a%0D%0Ab': 'control character',
        'a%E2%80%AEvsc.exe': 'control character',
        '': 'is empty',
        'a/': 'empty',
        'a//b': 'empty',
        './a': '"."',
        ['%C3%A9'.repeat(128)]: '255 bytes',
        [`${'abcdefghi/'.repeat(80)}a`]: '800 bytes',
      }
      for (const [path, message] of Object.entries(causes)) {
        for (const method of ['PUT', 'GET', 'DELETE']) {
          const answer = await ada.call(method, `/${id}/files/${path}`)
          t.match(answer, { status: 400, body: { message } }, `${method} ${path.slice(0, 30)}`)
        }
      }
      t.strictSame(stored(id), ['datacite.xml'])
      t.equal((await ada.put(id, `${'abcdefghi/'.repeat(54)}${'x'.repeat(255)}`)).status, 201)
    })

    t.test('a name that clashes on some file system is refused', async (t) => {
      const { id } = await ada.draft(['Raw/Été.csv'])
      const clashes = {
        'Raw/éTÉ.CSV': 'only in case from the file "Raw/Été.csv"',
        'raw/other.csv': 'only in case from the folder "Raw"',
        Raw: 'blocked by the folder "Raw"',
        'Raw/Été.csv/x': 'blocked by the file "Raw/Été.csv"',
      }
      for (const [path, message] of Object.entries(clashes))
        t.match(await ada.put(id, path), { status: 409, body: { message } }, path)
      t.equal((await ada.get(id, 'raw/été.csv')).status, 404)
      t.equal((await ada.get(id, 'Raw')).status, 404)
    })

    t.test('a part of a file is not taken for the whole', async (t) => {
      const { id } = await ada.draft([])
      const headers = { 'content-range': 'bytes 4-5/6' }
      t.equal((await ada.call('PUT', ada.file(id, 'a'), 'ab', headers)).status, 400)
    })

    t.test('files that an admin has copied in are published too', async (t) => {
      const { id } = await ada.draft([])
      mkdirSync(join(storage.root, id, 'data/big'))
      writeFileSync(join(storage.root, id, 'data/big', 'é.dat'.normalize('NFD')), 'copied')
      await ada.mint(id)
      t.has(await ada.reaches(id, 'minted'), {
        size: 6,
        files: [{ checksum: { value: sha256('copied') } }],
      })
      t.equal((await host.as(null).get(id, 'big/é.dat')).body, 'copied')
    })

    t.test('a link, or a file that is not as uploaded, is neither served nor locked', async (t) => {
      const { id } = await ada.draft(['a'])
      const place = join(storage.root, id, 'data/a')
      rmSync(place)
      symlinkSync('../datacite.xml', place)
      t.equal((await ada.get(id, 'a')).status, 503)
      await ada.mint(id)
      t.match((await host.as('root').reaches(id, 'error locking data')).error, 'data/a is a link')
      rmSync(place)
      writeFileSync(place, 'longer')
      t.equal((await ada.get(id, 'a')).status, 503)
      await ada.mint(id)
      t.match(
        (await host.as('root').reaches(id, 'error locking data')).error,
        'has 6 bytes, but 1 were',
      )
    })
  })
}

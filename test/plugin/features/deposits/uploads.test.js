import { createHash, randomBytes } from 'node:crypto'
import { buffer } from 'node:stream/consumers'
import { promisify } from 'node:util'
import t from 'tap'
import yauzl from 'yauzl'
import { checksumOf } from '#plugin/features/deposits/browser/deposit-checksum.js'
import { BACK_ENDS, startDeposits } from '../../../support/deposits.js'
import { eventually } from '../../../support/host.js'

async function unzip(bytes) {
  const zip = await promisify(yauzl.fromBuffer)(bytes, {})
  const entries = []
  await new Promise((resolve) => zip.on('entry', (entry) => entries.push(entry)).on('end', resolve))
  const read = async (entry) => [
    entry.fileName,
    await buffer(await promisify(zip.openReadStream).call(zip, entry)),
  ]
  return Object.fromEntries(await Promise.all(entries.map(read)))
}

const folderHost = await startDeposits(t, 'folder')

for (const backEnd of BACK_ENDS) {
  t.test(backEnd, async (t) => {
    const host = backEnd === 'folder' ? folderHost : await startDeposits(t, backEnd)
    const { ada } = host

    t.test('a folder goes with all that it holds, and nothing else', async (t) => {
      const { id } = await ada.draft(['p/raw/a', 'p/raw/deep/b', 'p/rawer/c', 'q/only/d'])
      const remove = async (path, query = '?recursive=true') =>
        (await ada.call('DELETE', ada.file(id, path) + query)).status
      t.strictSame(
        [await remove('p/raw', ''), await remove('p/RAW'), await remove('p/rawer/c')],
        [404, 404, 404],
      )
      t.strictSame([await remove('p/raw'), await remove('q/only')], [204, 204])
      t.has(await ada.show(id), { fileCount: 1, size: 9 })
      t.strictSame(host.stored(id), ['data/p/rawer/c', 'datacite.xml'])
      t.equal((await ada.put(id, 'q')).status, 201)
    })

    t.test('the ZIP file holds every file, and breaks off where one is lost', async (t) => {
      const files = {
        'big.bin': randomBytes(300_000),
        empty: Buffer.alloc(0),
        'raw/été.csv': Buffer.from('a'),
      }
      const { id } = await ada.draft([])
      for (const [path, bytes] of Object.entries(files)) await ada.put(id, path, bytes)
      const zipped = Object.fromEntries(
        Object.entries(files).map(([path, bytes]) => [`${id}/${path}`, bytes]),
      )
      t.strictSame(await unzip((await ada.call('GET', `/${id}/files.zip`)).bytes), zipped)
      if (backEnd !== 'folder') return
      host.storage.breakLocking(`${id}/data/raw/été.csv`)
      await t.rejects(ada.call('GET', `/${id}/files.zip`))
    })
  })
}

const host = folderHost

t.test('the confirmation names secrets, unfinished uploads and doubtful authors', async (t) => {
  const { ada } = host
  const paths = [
    'p/.env',
    'p/.git/config',
    'p/.git/HEAD',
    'id_rsa',
    'tokens/counts.csv',
    'environment.csv',
  ]
  const { id } = await ada.draft(paths, {
    title: 'T',
    creators: [{ name: 'Tom Smith, Jane Doe' }, { name: 'Lee, Ada' }],
  })
  const { stored } = (
    await ada.call('POST', `/${id}/announce`, {
      paths: ['id_rsa', 'never.csv', 'late.csv', '../x'],
    })
  ).body
  t.has(stored, { length: 1, 0: { path: 'id_rsa', size: 6 } })
  await ada.put(id, 'late.csv')
  const { outgoing, answer } = ada.open('PUT', ada.file(id, 'cut.csv'))
  outgoing.write('half')
  await eventually(() => host.stored(id).some((name) => name.startsWith('.upload-')))
  outgoing.destroy()
  await t.rejects(answer)
  const { body } = await ada.call('GET', `/${id}/finalise`)
  const named = [...body.matchAll(/<\/p><ul>(.*?)<\/ul>/g)].map(([, list]) =>
    list.match(/(?<=<li>)[^<]+/g),
  )
  t.strictSame(named, [
    ['id_rsa', 'p/.env', 'p/.git/'],
    ['cut.csv', 'never.csv'],
    ['Tom Smith, Jane Doe'],
  ])

  await ada.mint(id)
  const { doi } = await ada.reaches(id, 'minted')
  const citationIn = (page) => /id="citation">([^<]+)/.exec(page)[1]
  t.equal(citationIn(body), citationIn((await host.app.inject(`/doi/landing/${doi}`)).body))
})

t.test("a quota holds over all of one owner's deposits", async (t) => {
  await host.doi.reload({ 'doi.deposits.quotaBytes': 10 })
  const [bo, cy] = [host.as('bo'), host.as('cy')]
  const [first, second] = [await bo.draft([]), await bo.draft([])]
  const race = await Promise.all([first, second].map(({ id }) => bo.put(id, 'a', '123456')))
  t.strictSame(race.map(({ status }) => status).sort(), [201, 413])
  const { id } = race[0].status === 201 ? first : second
  t.match((await bo.put(id, 'b', '12345')).body, {
    code: 'DOI_QUOTA_EXCEEDED',
    message: 'room for 4 bytes',
  })
  const unannounced = { 'transfer-encoding': 'chunked' }
  t.equal((await bo.call('PUT', bo.file(id, 'b'), '12345', unannounced)).status, 413)
  t.equal((await bo.put(id, 'a', '1234567890')).status, 200, 'a replaced file does not count')
  t.equal((await cy.put((await cy.draft([])).id, 'a', '1234567890')).status, 201)
})

t.test("the page's checksum is SHA-256 at every length of padding", async (t) => {
  const wrong = []
  for (const size of [...Array(130).keys(), 2 ** 20 - 9, 2 ** 20, 2 ** 21 + 1]) {
    const bytes = Buffer.alloc(size, `\xff${size}`, 'latin1')
    if ((await checksumOf(new Blob([bytes]))) !== createHash('sha256').update(bytes).digest('hex'))
      wrong.push(size)
  }
  t.strictSame(wrong, [])
})

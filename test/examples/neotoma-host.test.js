import { spawn } from 'node:child_process'
import { once } from 'node:events'
import t from 'tap'
import { eventually } from '../support/host.js'

t.test('the example backfills, takes uploads and edits, and serves landing pages', async (t) => {
  const child = spawn(process.execPath, ['examples/neotoma-host/start.js'], {
    env: { ...process.env, PORT: '0' },
  })
  t.teardown(() => void child.kill('SIGKILL'))
  child.stderr.pipe(process.stderr)
  let output = ''
  child.stdout.on('data', (text) => (output += text))
  const [, origin] = await eventually(() => /Serving at (\S+)\. /.exec(output))
  const page = async (url) => (await fetch(new URL(url, origin))).text()
  const send = (method, path, body) =>
    fetch(origin + path, {
      method,
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    })
  const records = async () => JSON.parse(await page(/http\S+\/sandbox\/records/.exec(output)[0]))

  t.match(output, 'Of 5 datasets, a backfill would register 4.')
  t.match(output, /^1003 +private$/m)
  const [, landingUrl] = /^1001 +registered +(\S+)$/m.exec(output)
  t.match(await page(landingUrl), 'Hail Lake pollen dataset')

  const upload = { site: 'Mud Pond', type: 'pollen', pi: 'Lee, Ada', latitude: 1, longitude: 2 }
  const waited = await (await send('POST', '/datasets?wait=30000', upload)).json()
  t.match(waited, { id: 1006, state: 'registered', doi: /^10\.5072\/fk2/ })
  t.match(await page(`/doi/landing/${waited.doi}`), 'Mud Pond pollen dataset')

  const { state, poll } = await (await send('POST', '/datasets?wait=0', upload)).json()
  t.equal(state, 'pending')
  await eventually(async () => JSON.parse(await page(poll)).state === 'registered')
  t.equal((await records()).length, 6)

  await send('PATCH', '/datasets/1001?wait=30000', { site: 'Hail Pond' })
  const edited = (await records()).find(({ url }) => url === landingUrl)
  t.match(edited.xml, /Hail Pond pollen dataset.*<version>1\.1</s)
  t.equal((await send('PATCH', '/datasets/9', { site: 'Nowhere' })).status, 404)
  t.equal((await send('POST', '/datasets', { site: 'No PI' })).status, 400)

  child.kill('SIGINT')
  t.strictSame(await once(child, 'exit'), [0, null])
})

import t from 'tap'
import { formatSize } from '#plugin/web/pages/format.js'
import { startHost } from '../../support/host.js'

t.test('serves stylesheets and scripts, and nothing else of the package', async (t) => {
  const { app } = await startHost(t)
  const style = await app.inject('/doi/assets/base.css')
  t.match(style.headers, { 'content-type': /^text\/css/, 'x-content-type-options': 'nosniff' })
  const again = { url: '/doi/assets/base.css', headers: { 'if-none-match': style.headers.etag } }
  t.equal((await app.inject(again)).statusCode, 304)
  t.match((await app.inject('/doi/assets/landing.js')).headers['content-type'], /^text\/javascript/)
  for (const name of ['missing.css', '..%2Findex.js', '..%2F..%2F..%2Fpackage.json'])
    t.equal((await app.inject(`/doi/assets/${name}`)).statusCode, 404, name)
})

t.test('writes sizes in decimal units', async (t) => {
  const sizes = [0, 1, 999, 1000, 9960, 999_600, 1_234_000_000]
  const written = ['0 bytes', '1 byte', '999 bytes', '1.0 kB', '10 kB', '1.0 MB', '1.2 GB']
  t.same(sizes.map(formatSize), written)
})

import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import helmet from '@fastify/helmet'
import rateLimit from '@fastify/rate-limit'
import Fastify from 'fastify'
import plugin from 'fastify-doi'
import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { accessibilityFaults, needsBrowser, openBrowser, PHONE } from '../../../support/browser.js'
import { freshDatabase, scratchFolder } from '../../../support/database.js'
import { authenticate, storageIn } from '../../../support/deposits.js'
import { propertiesFor } from '../../../support/host.js'

/** Set to a kind of storage, it sends 150 files and sits out the rate limit's real minute. */
const FULL = process.env.FASTIFY_DOI_TEST_UPLOADS
const SCREENSHOTS = process.env.FASTIFY_DOI_SCREENSHOTS
const COUNT = FULL ? 150 : 12
const ORCID = 'https://orcid.org/0000-0002-1825-0097'
/** Browsers trust loopback, and send it `Sec-Fetch-Site`. So the host is its own proxy for this name. */
const SITE = 'http://data.test'

async function startGuardedHost(t) {
  const sandbox = await startSandbox()
  const app = Fastify({
    rewriteUrl: ({ url }) => url.replace(/^http:\/\/[^/]+/, ''),
    forceCloseConnections: true,
  })
  t.teardown(() => app.close().then(() => sandbox.close()))
  const limits = { reached: 0, uploads: 0 }
  await app.register(helmet)
  await app.register(rateLimit, {
    // Otherwise it refuses the fifth upload, however slow the machine is.
    max: ({ method }) => (FULL ? 100 : method === 'PUT' && ++limits.uploads === 5 ? 0 : 1000),
    timeWindow: FULL ? 60_000 : 1000,
    onExceeded: () => limits.reached++,
  })
  app.get('/elsewhere', (request, reply) =>
    reply
      .header('content-security-policy', "default-src 'none'")
      .type('text/html')
      .send(`<form method="post" action="${SITE}/doi/deposits/new"><button>Go</button></form>`),
  )
  const properties = propertiesFor(sandbox, await freshDatabase(), {
    ...storageIn(t, FULL ?? 'folder', sandbox).properties,
    ...{
      'doi.siteUrl': SITE,
      'doi.nodeUrl': undefined,
      'doi.deposits.licences': 'CC-BY-4.0,CC0-1.0',
    },
  })
  await app.register(plugin, { properties, authenticate })
  return { app, sandbox, limits, origin: await app.listen({ host: '127.0.0.1', port: 0 }) }
}

t.test(
  'behind helmet and a rate limit, on plain HTTP',
  { ...needsBrowser, timeout: 600_000 },
  async (t) => {
    const { app, sandbox, limits, origin } = await startGuardedHost(t)
    const browser = await openBrowser(t)
    const page = await browser.newPage({
      viewport: { width: 1100, height: 800 },
      proxy: { server: origin },
    })
    if (FULL) page.setDefaultTimeout(200_000)
    const signIn = (value) => page.context().addCookies([{ name: 'user', value, url: SITE }])
    const sees = (text) => page.getByText(text).first().waitFor()
    const click = (name) =>
      page.getByRole('button', { name }).or(page.getByRole('link', { name })).click()
    const nextMinute = () => FULL && page.waitForTimeout(61_000)
    async function check(name) {
      await page.waitForLoadState()
      const screenshot = (size) =>
        SCREENSHOTS &&
        page.screenshot({ path: join(SCREENSHOTS, `${name}-${size}.png`), fullPage: true })
      await screenshot('desktop')
      await page.setViewportSize(PHONE.viewport)
      await screenshot('phone')
      const problems = page.problems.filter(
        (problem) => !problem.startsWith(`A request to ${SITE}/`),
      )
      t.strictSame([...(await accessibilityFaults(page)), ...problems], [], name)
      await page.setViewportSize({ width: 1100, height: 800 })
    }

    await signIn('ada')
    await page.goto(`${SITE}/doi/deposits/new`)
    await page.getByLabel('Title').fill('Tides of the bya')
    await page.getByLabel('First author').fill(`Ada Lee ${ORCID}, Jane Doe, Wei Zhang`)
    await page.getByLabel('Abstract').fill('Hourly heights at twelve gauges.')
    await page.getByLabel('Licence').selectOption('CC-BY-4.0')
    await page.getByText('More details').click()
    await page.getByLabel('Funder').fill('Tide Fund')
    await click('Create and get a DOI')
    await sees('Please check these 3 authors')
    await check('form-split')
    await page.getByLabel('Affiliation').first().fill('Bay University')
    await click('Create and get a DOI')
    await sees('Drop files or folders here')
    const address = page.url()

    const folder = join(scratchFolder(), 'tides')
    const write = (path, content) => {
      mkdirSync(dirname(join(folder, path)), { recursive: true })
      writeFileSync(join(folder, path), content)
    }
    for (let index = 0; index < COUNT; index++) write(`gauge-${index}.csv`, 'a,b\n'.repeat(400))
    for (const path of ['.env', '.git/config']) write(path, 'hidden')
    const input = await page.context().newCDPSession(page)
    async function drop() {
      const data = { items: [], files: [folder], dragOperationsMask: 1 }
      for (const type of ['dragEnter', 'dragOver', 'drop'])
        await input.send('Input.dispatchDragEvent', { type, x: 500, y: 450, data })
    }
    const troubles = [
      (route) => route.abort(),
      (route) => route.fulfill({ status: 503, headers: { 'retry-after': '1' } }),
    ]
    await page.route('**/gauge-*.csv', (route) => troubles.shift()(route), { times: 2 })
    await drop()
    await sees(`Uploaded ${COUNT} files.`)
    if (FULL) t.comment(`The rate limit refused ${limits.reached} requests`)
    else t.equal(limits.reached, 1)
    write('gauge-0.csv', 'c,d\n'.repeat(400))
    await drop()
    await sees(`Uploaded 1 file. Skipped ${COUNT - 1} files`)
    await check('draft-hidden')
    await click('Upload the hidden files too')
    await sees('Uploaded 2 files.')
    await nextMinute()
    await click('Finalise…')
    await sees('These may hold passwords')
    await check('finalise-secrets')
    await click('remove them')
    await page.getByLabel('Folder to remove').selectOption('tides/.git')
    await click('Remove the folder')
    await sees(`${COUNT + 1} files,`)
    await click('Remove tides/.env')
    await sees(`${COUNT} files,`)
    await click('Finalise…')
    await click('Publish the data')
    await click('Open the landing page')

    await sees('Cite as')
    await check('landing-full')
    const [record] = sandbox.records()
    const shown = await page.locator('main').innerHTML()
    for (const part of [
      'Ada Lee',
      'Jane Doe',
      'Wei Zhang',
      ORCID,
      'Bay University',
      'twelve gauges',
      'Attribution 4.0',
      'Tide Fund',
      `${COUNT} files`,
    ])
      t.ok(record.xml.includes(part) && shown.includes(part), part)
    t.match(shown, /\d kB<\/span><\/dd>/)
    t.equal(await page.locator('.site-name a').getAttribute('href'), SITE)
    t.match(
      await page.getByRole('link', { name: 'Download all as ZIP' }).getAttribute('href'),
      /\/files\.zip$/,
    )

    await nextMinute()
    await signIn('root')
    await page.goto(address)
    await click('Correct the description')
    await page.getByLabel('Title').fill('Tides of the bay')
    await page.getByLabel('Reason').fill('A typo')
    await check('form-correction')
    await click('Save')
    await click('Withdraw…')
    await page.getByLabel('Reason').fill('A gauge was faulty')
    await check('withdraw')
    await click('Withdraw the deposit')
    await sees('An admin has withdrawn this deposit')
    await check('withdrawn')
    await app.doi.flush()
    t.equal(sandbox.record(record.doi).state, 'hidden')
    await click('Restore…')
    await click('Restore the deposit')
    await sees('restored by root')
    await app.doi.flush()
    t.equal(sandbox.record(record.doi).xml, record.xml.replaceAll('the bya', 'the bay'))
    t.equal(sandbox.record(record.doi).state, 'published')

    await page.goto('http://other.test/elsewhere')
    await click('Go')
    await sees('A request from another site cannot change anything')
  },
)

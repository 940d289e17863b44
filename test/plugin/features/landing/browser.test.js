import t from 'tap'
import { accessibilityFaults, needsBrowser, openBrowser, PHONE } from '../../../support/browser.js'
import { PRIVATE } from '../../../support/memory-repository.js'
import { HOSTILE, ID, listing, PAGE, richEml, startWithSample, TITLE } from './sample.js'

t.test('in a browser', needsBrowser, async (t) => {
  const browser = await openBrowser(t)
  const { app, doi, repository, save } = await startWithSample(t)
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  const desktop = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'] })
  const phone = await browser.newPage({ ...PHONE, colorScheme: 'dark' })

  /** Opens the address on a light desktop and a dark phone. */
  async function checkPage(t, path, status, heading) {
    for (const page of [desktop, phone]) {
      t.equal((await page.goto(origin + path)).status(), status)
      t.equal(await page.textContent('h1'), heading)
      t.same(await accessibilityFaults(page), [])
      t.same(page.problems, [])
    }
  }

  await t.test('the landing page is accessible, and loads nothing from elsewhere', async (t) => {
    await checkPage(t, PAGE, 200, TITLE)
  })

  await t.test('the citation is copied by keyboard, and a format is downloaded', async (t) => {
    await desktop.getByRole('button', { name: 'Copy citation' }).press('Enter')
    await desktop.getByText('Copied.').waitFor()
    t.match(
      await desktop.evaluate('navigator.clipboard.readText()'),
      /^Varnhagen, Odile;.*fk2tide$/,
    )
    const download = desktop.waitForEvent('download')
    await desktop.getByRole('link', { name: 'BibTeX' }).click()
    t.equal((await download).suggestedFilename(), '10.5072_fk2tide.bib')
  })

  await t.test('the list of files is paginated', async (t) => {
    repository.listFiles = listing(103)
    await desktop.goto(origin + PAGE)
    await desktop.getByRole('link', { name: 'Next' }).click()
    await desktop.getByText('Files 101–103 of 103').waitFor()
    await checkPage(t, `${PAGE}?page=2`, 200, TITLE)
    delete repository.listFiles
  })

  await t.test("users' text stays text in the page, its tags and its JSON-LD", async (t) => {
    const title = `${HOSTILE} ${'w'.repeat(80)}`
    const metadata = richEml({ title, organisation: title, para: title })
    await save('doi:10.5072/FK2ODD', { metadata })
    await checkPage(t, '/doi/landing/10.5072/fk2odd', 200, title)
    t.equal(await desktop.locator('img').count(), 0)
    t.equal(await desktop.getAttribute('meta[name=citation_title]', 'content'), title)
    t.equal(JSON.parse(await desktop.textContent('script[type="application/ld+json"]')).name, title)
  })

  await t.test('a withdrawn page does not come back by the history', async (t) => {
    await desktop.goto(origin + PAGE)
    await checkPage(t, '/doi/landing/10.5072/fk2none', 404, 'Not found')
    const { accessPolicy } = repository.objects.get(ID)
    repository.put(ID, { accessPolicy: PRIVATE })
    await desktop.goBack()
    t.notMatch(await desktop.content(), 'Skerrow')
    await checkPage(t, PAGE, 410, 'This DOI has been withdrawn')
    repository.put(ID, { accessPolicy })
  })

  await t.test('the tombstone is accessible, and has the citation', async (t) => {
    await doi.onDelete(ID)
    await checkPage(t, PAGE, 410, 'This item has been deleted')
    t.match(await desktop.textContent('#citation'), TITLE)
  })

  await t.test('the accessibility check finds a fault', async (t) => {
    await phone.evaluate("document.querySelector('main').append(document.createElement('button'))")
    t.match(await accessibilityFaults(phone), [/^button-name/])
  })
})

import t from 'tap'
import { accessibilityFaults, needsBrowser, openBrowser, PHONE } from '../../../support/browser.js'
import { isWrite } from '../../../support/host.js'
import { PRIVATE } from '../../../support/memory-repository.js'
import { refuse, startAdmin, TOKEN } from './admin-host.js'

const ID = 'doi:10.5072/FK2TIDE'
const MARKUP = '<img src=x onerror=alert(1)>'
const ODD_ID = `a/../b+c?${MARKUP}`.padEnd(800, 'w')
/** A folder for a picture of each page. */
const SCREENSHOTS = process.env.FASTIFY_DOI_SCREENSHOTS

t.test('in a browser', needsBrowser, async (t) => {
  const browser = await openBrowser(t)
  const host = await startAdmin(t, { 'doi.assign': 'true' })
  const { app, doi, sandbox, repository, save, logs } = host
  await save(ID, { title: 'Tide pool census' })
  await save('nest-sites')
  await save('draft', { accessPolicy: PRIVATE })
  await refuse(host, ID, 'the title is too long', { title: 'Tide pool census, 2019 to 2021' })
  for (const id of ['snow-depth', 'soil-cores']) await refuse(host, id, 'the domain is not allowed')

  const home = `${await app.listen({ host: '127.0.0.1', port: 0 })}/doi/admin`
  const page = await browser.newPage()
  const phone = await browser.newPage({ ...PHONE, colorScheme: 'dark' })
  const follow = (name) => page.getByRole('link', { name }).first().press('Enter')
  const button = (name, within = page) => within.getByRole('button', { name, exact: true })
  const shows = (text) => page.getByText(text).first().waitFor()

  /** Checks the open page on a dark phone, where there is least room, or else as it stands. */
  async function checkPage(t, name, checked = phone) {
    if (checked === phone) await phone.goto(page.url())
    for (const each of new Set([page, checked])) {
      await each.waitForLoadState()
      const path = `${SCREENSHOTS}/${name}-${each === phone ? 'phone' : 'desktop'}.png`
      if (SCREENSHOTS) await each.screenshot({ path, fullPage: true })
    }
    const faults = await accessibilityFaults(checked)
    t.same([...faults, ...page.problems, ...phone.problems], [], `${name} is sound`)
    t.equal(await checked.locator('img').count(), 0)
  }
  async function signIn(each, token) {
    await each.getByLabel('Admin token').fill(token)
    await each.keyboard.press('Enter')
  }

  await t.test('an admin signs in with the token, which no URL or log holds', async (t) => {
    t.equal((await page.goto(home)).status(), 401)
    await checkPage(t, 'sign-in')
    await signIn(page, 'wrong')
    await shows('That is not the admin token.')
    for (const each of [page, phone]) {
      await signIn(each, TOKEN)
      await each.getByRole('heading', { name: 'DOI overview' }).waitFor()
    }
    t.equal(page.url(), home)
    t.notMatch(JSON.stringify(logs), 'horse')
    t.match(await page.innerText('#counts'), /1\s+registered\s+0\s+pending\s+3\s+failed/)
    await checkPage(t, 'overview')
    t.same(await accessibilityFaults(page), [])
  })

  await t.test(
    'an admin finds a failure, reads its cause and retries it, by keyboard',
    async (t) => {
      await follow('1 object')
      await follow(ID)
      await shows('Why it failed')
      t.match(await page.innerText('#item-state'), 'the title is too long')
      t.same(await page.locator('del, ins').allInnerTexts(), [
        'Tide pool census',
        'Tide pool census, 2019 to 2021',
      ])
      await page.getByText('What was sent').first().press('Enter')
      await shows('<title>Tide pool census, 2019 to 2021</title>')
      await checkPage(t, 'failed')

      await follow('Preview')
      await shows('Its record would be updated')
      await checkPage(t, 'preview')
      await follow('Its state and history')
      await button('Retry').press('Enter')
      await page.locator('#item-state').getByText('registered').waitFor()
      t.match(sandbox.record('10.5072/fk2tide').xml, '2019 to 2021')
    },
  )

  await t.test('a group is retried, and the overview follows with the focus kept', async (t) => {
    const held = sandbox.hold(isWrite)
    await follow('Overview')
    await button('Retry').press('Enter')
    await shows('The queue holds')
    await page.getByRole('link', { name: 'private' }).focus()
    held.release()
    await shows('The queue is empty.')
    await shows('Nothing has failed.')
    t.match(await page.innerText(':focus'), 'private')
  })

  await t.test('ids, titles and replies stay text, in a search and in a history', async (t) => {
    await refuse(host, ODD_ID, MARKUP, { title: `<![CDATA[${MARKUP}]]>` })
    await page.getByLabel('DOI, suffix or id').fill('a/../')
    await page.keyboard.press('Enter')
    await follow(ODD_ID)
    await shows('Why it failed')
    t.equal(await page.innerText('h1'), ODD_ID)
    t.match(await page.innerText('#history'), MARKUP)
    await checkPage(t, 'markup')
    await page.goto(`${home}/view/search?limit=4`)
    await checkPage(t, 'search')
    await follow('Next page')
    await shows('draft')
  })

  await t.test('a backfill needs a confirmation, and shows its progress', async (t) => {
    for (const id of ['old-1', 'old-2', 'old-3']) repository.put(id)
    await follow('Bulk work')
    await button('Dry run', page.getByRole('region', { name: 'Backfill' })).click()
    await shows('4 would be minted')
    await checkPage(t, 'dry-run')
    await follow('Bulk work')
    await button('Backfill…').click()
    await button('Publish the DOIs').click()
    await checkPage(t, 'confirm', page)
    t.equal(await doi.status('old-1'), null)

    const held = sandbox.hold(isWrite)
    await page.getByLabel('I understand').check()
    await button('Publish the DOIs').click()
    await shows('4 of 5 dealt with')
    await checkPage(t, 'progress')
    held.release()
    await shows('4 registered')
  })

  await t.test('drift that a verify finds is shown, and is repaired', async (t) => {
    sandbox.seed({ doi: '10.5072/fk2tide', url: 'https://elsewhere.example/' })
    await follow('Bulk work')
    await button('Verify').waitFor()
    await checkPage(t, 'runs')
    await button('Verify').click()
    await shows('Registrar https://elsewhere.example/')
    await checkPage(t, 'drift')
    await follow('Overview')
    await shows('found drift in 1')
    await follow('The latest verify')
    await button('Repair 10.5072/fk2tide').click()
    await shows('repaired')
    t.match(sandbox.record('10.5072/fk2tide').url, 'repo.example.org')
    await follow('Overview')
    await shows('checked 8 DOIs')
    t.match(await page.innerText('#drift'), /fk2tide\s+url\s+repaired/)
  })

  await t.test('a DOI is found by its title, hidden and restored', async (t) => {
    await page.getByLabel('Title or creator').fill('census 2021')
    await page.keyboard.press('Enter')
    await follow(ID)
    await page.getByText('Hide this DOI').click()
    await button('Hide it').click()
    await shows('stays so until you restore it')
    t.equal(sandbox.record('10.5072/fk2tide').state, 'hidden')
    await button('Restore the DOI').click()
    await shows('the registrar has its record')
    t.equal(sandbox.record('10.5072/fk2tide').state, 'published')
  })

  await t.test('the overview leads to a held change, which is approved', async (t) => {
    await doi.reload({ 'doi.review': 'all' })
    for (const id of ['moss', 'fern']) await save(id, { title: `A survey of ${id}` })
    await follow('Overview')
    await follow('Look at the held changes')
    await shows('Waiting for review')
    await checkPage(t, 'held')
    await button('Approve', page.getByRole('article', { name: 'A survey of moss' })).click()
    await shows('You approved 1 change')
    await doi.flush()
    t.match(
      [await doi.status('moss'), await doi.status('fern')],
      [{ state: 'registered' }, { state: 'pending' }],
    )
    await doi.reload({ 'doi.review': 'off' })
    await doi.flush()
  })

  await t.test('a pause is shown with its reason', async (t) => {
    sandbox.fail({ status: 401 })
    await doi.reload({ 'doi.retry.initialMs': 60_000, 'doi.retry.maxMs': 60_000 })
    await save('waiting')
    await follow('Overview')
    t.match(await page.innerText('#notices'), /refuses the account.*unauthorized/s)
    await checkPage(t, 'paused')
  })

  await t.test('the settings are shown with their sources, and secrets masked', async (t) => {
    await follow('Settings')
    t.match(
      await page.getByRole('row', { name: 'doi.admin.token' }).innerText(),
      /\*{8}\s+The password of the admin page.*\s+the properties/,
    )
    await checkPage(t, 'settings')
  })

  await t.test('the API can be tried in its docs, until the admin signs out', async (t) => {
    await follow('API')
    await page.getByText('/doi/admin/status').click()
    await button('Try it out').click()
    await button('Execute').click()
    await page.locator('.live-responses-table').getByText('"counts"').waitFor()
    if (SCREENSHOTS) await page.screenshot({ path: `${SCREENSHOTS}/docs-page.png`, fullPage: true })
    t.same(page.problems, [])
    await page.goto(home)
    await button('Sign out').click()
    await shows('Please sign in')
    t.equal((await page.goto(`${home}/docs/`)).status(), 401)
  })
})

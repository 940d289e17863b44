import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { accessibilityFaults, needsBrowser, openBrowser, PHONE } from '../../../support/browser.js'
import { scratchFolder } from '../../../support/database.js'
import { startDeposits } from '../../../support/deposits.js'
import { eventually, isWrite } from '../../../support/host.js'

/** Set it to a folder to get a picture of each page and state. */
const SCREENSHOTS = process.env.FASTIFY_DOI_SCREENSHOTS

const TITLE = 'Tides & currents of the Baie des Chaleurs, <2019–2024>'
const file = (name, content = name) => ({
  name,
  mimeType: 'text/csv',
  buffer: Buffer.from(content),
})

t.test('in a browser', { ...needsBrowser, timeout: 120_000 }, async (t) => {
  const host = await startDeposits(t, 'folder', {
    'doi.deposits.maxFileBytes': 100_000,
    'doi.deposits.signInUrl': '/login?next=<RETURN>',
  })
  const { origin, sandbox, ada } = host
  await host.doi.reload({ 'doi.siteUrl': origin })
  const browser = await openBrowser(t)

  async function open(user, path, options) {
    const page = await browser.newPage({ viewport: { width: 1100, height: 800 }, ...options })
    if (user) await page.context().addCookies([{ name: 'user', value: user, url: origin }])
    await page.goto(`${origin}/doi/deposits${path}`)
    return page
  }
  /** Checks the page as it stands, at a phone's width. */
  async function checkPage(t, page, name) {
    const desktop = page.viewportSize()
    const screenshot = (size) =>
      SCREENSHOTS &&
      page.screenshot({ path: join(SCREENSHOTS, `${name}-${size}.png`), fullPage: true })
    await screenshot('desktop')
    await page.setViewportSize(PHONE.viewport)
    await screenshot('phone')
    t.strictSame([...(await accessibilityFaults(page)), ...page.problems], [], name)
    await page.setViewportSize(desktop)
  }
  /** Reaches a control by the Tab key alone, and presses Enter. */
  async function press(page, role, name) {
    const control = page.getByRole(role, { name, exact: true })
    for (let tabs = 0; tabs < 90; tabs++) {
      if (await control.evaluate((element) => element.matches(':focus')))
        return page.keyboard.press('Enter')
      await page.keyboard.press('Tab')
    }
    throw new Error(`Tab never reaches the ${role} "${name}"`)
  }
  async function choose(page, button, files) {
    const chooser = page.waitForEvent('filechooser')
    await press(page, 'button', button)
    await (await chooser).setFiles(files)
  }
  const sees = (page, text) => page.getByText(text).first().waitFor()
  const listed = (page) => page.locator('.uploaded a').allTextContents()

  t.test('an author goes by keyboard from the empty form to a findable DOI', async (t) => {
    const page = await open('ada', '')
    await checkPage(t, page, 'list-empty')
    await press(page, 'link', 'Start a deposit')
    await page.waitForURL(/new$/)
    await checkPage(t, page, 'form')

    await page.getByLabel('Title').fill(TITLE)
    await page.getByLabel('Further authors').fill('Okafor, Ngozi\n\nBay Survey')
    await page.getByText('More details').click()
    await page.getByLabel('Language').fill('Elvish')
    await press(page, 'button', 'Create and get a DOI')
    await sees(page, 'First author is required.')
    t.match(await page.locator('#language + .field-error').textContent(), '"Elvish"')
    t.equal(await page.getByLabel('Title').inputValue(), TITLE)
    await checkPage(t, page, 'form-errors')
    await page.keyboard.type('Lée, Ada')
    await page.getByLabel('Language').fill('English')
    await page.keyboard.press('Enter')
    await sees(page, 'You can cite this DOI now')
    const id = page.url().split('/').at(-1)
    await checkPage(t, page, 'draft-empty')

    await press(page, 'link', 'Finalise…')
    await sees(page, 'The deposit has no files.')
    await checkPage(t, page, 'draft-no-files')
    const folder = join(scratchFolder(), 'données brutes')
    mkdirSync(join(folder, '2024'), { recursive: true })
    for (const name of ['2024/été.csv', 'notes.txt', '.DS_Store'])
      writeFileSync(join(folder, name), name)
    const input = await page.context().newCDPSession(page)
    const data = { items: [], files: [folder], dragOperationsMask: 1 }
    for (const type of ['dragEnter', 'dragOver', 'drop'])
      await input.send('Input.dispatchDragEvent', { type, x: 500, y: 450, data })
    await sees(page, 'Uploaded 2 files.')
    const big = file('huge.dat', 'x'.repeat(100_001))
    await choose(page, 'Choose files', [file('README.md'), file('readme.md'), big, file('x.tmp')])
    await sees(page, 'Uploaded 2 of 4 files.')
    t.match(await page.locator('#refused li').allTextContents(), ['only in case', 'over the limit'])
    await checkPage(t, page, 'draft-refused')
    await press(page, 'button', 'Remove x.tmp')
    await sees(page, '3 files,')
    const paths = ['README.md', 'données brutes/2024/été.csv', 'données brutes/notes.txt']
    t.strictSame(await listed(page), paths)

    await press(page, 'link', 'Finalise…')
    await sees(page, 'This cannot be undone.')
    await checkPage(t, page, 'finalise')
    const send = sandbox.hold(isWrite)
    await press(page, 'button', 'Publish the data and mint the DOI')
    await sees(page, 'Registering the DOI…')
    await checkPage(t, page, 'registering')
    send.release()
    await sees(page, 'The DOI is minted')
    await checkPage(t, page, 'minted')

    const record = sandbox.record((await ada.show(id)).doi)
    t.equal(record.state, 'published')
    const visitor = await browser.newPage()
    await visitor.goto(record.url)
    t.equal(await visitor.locator('h1').textContent(), TITLE)
    await checkPage(t, visitor, 'landing')
    const download = visitor.waitForEvent('download')
    await visitor.getByRole('link', { name: 'été.csv' }).click()
    t.equal((await download).suggestedFilename(), 'été.csv')
    t.equal(readFileSync(await (await download).path(), 'utf8'), '2024/été.csv')

    await press(page, 'link', 'Edit the journal reference')
    await page.getByLabel('Journal reference').fill('J. Tides 5, doi:10.1000/jt5')
    await checkPage(t, page, 'form-minted')
    await press(page, 'button', 'Save')
    await sees(page, 'The DOI is minted')
    await eventually(() => sandbox.record(record.doi).xml.includes('10.1000/jt5'))
  })

  t.test('an upload shows its progress, and can be stopped or tried again', async (t) => {
    const { id } = await ada.draft([])
    const page = await open('ada', `/${id}`)
    await page.route('**/files/slow.csv', () => {})
    await page.route('**/files/cut.csv', (route) => route.fulfill({ status: 500 }), { times: 1 })
    await choose(
      page,
      'Choose files',
      ['a.csv', 'cut.csv', 'slow.csv', 'z.csv'].map((n) => file(n)),
    )
    await sees(page, 'Uploading slow.csv (3 of 4)')
    t.equal(await page.locator('progress').evaluate(({ value }) => value), 14 / 29)
    await checkPage(t, page, 'uploading')
    await press(page, 'button', 'Stop')
    await sees(page, 'Uploaded 1 of 4 files.')
    await press(page, 'button', 'Try these again')
    await sees(page, 'Uploaded 1 file.')
    t.strictSame(await listed(page), ['a.csv', 'cut.csv'])
  })

  t.test('each error is shown, its cause to admins, and a retry carries on', async (t) => {
    const { id } = await ada.draft()
    const restore = host.storage.breakLocking(`${id}/data/a.csv`)
    await ada.mint(id)
    const page = await open('ada', `/${id}`)
    await sees(page, 'could not be checked')
    await sees(await open('root', `/${id}`), 'a.csv is missing')
    await checkPage(t, page, 'error-locking')
    restore()
    sandbox.fail({ status: 503 })
    await press(page, 'button', 'Try again')
    await sees(page, 'keeps trying by itself')
    await checkPage(t, page, 'error-registering')
    await checkPage(t, await open('root', ''), 'list')
    sandbox.heal()
    await sees(page, 'The DOI is minted')
  })

  t.test('without scripts an author creates, uploads, edits and deletes', async (t) => {
    const page = await open('bo', '/new', { javaScriptEnabled: false })
    await page.getByLabel('Title').fill('Plain')
    await page.getByLabel('First author').fill('Bay Survey')
    await page.keyboard.press('Enter')
    const files = [file('é 1.csv'), file('huge', 'x'.repeat(300_000)), file('z', '')]
    await page.getByLabel('Files to upload').setInputFiles(files)
    await page.getByRole('button', { name: 'Upload', exact: true }).click()
    await sees(page, '"huge" is over the limit')
    t.strictSame(await listed(page), ['z', 'é 1.csv'])
    if (SCREENSHOTS) await page.screenshot({ path: join(SCREENSHOTS, 'plain.png'), fullPage: true })
    await page.getByRole('link', { name: 'Edit details' }).click()
    await page.getByLabel('Title').fill('Plainer')
    await page.getByLabel('Funder').fill('Tide Fund')
    await page.getByRole('button', { name: 'Add another funder' }).click()
    await page.getByLabel('Funder').nth(1).fill('Bay Trust')
    await page.keyboard.press('Enter')
    await sees(page, 'Bay Trust')
    for (const name of ['z', 'é 1.csv']) await page.getByLabel(`Tick ${name}`).check()
    await page.getByRole('button', { name: 'Remove the ticked files' }).click()
    await sees(page, 'No files')
    await page.getByRole('link', { name: 'Delete this draft…' }).click()
    await sees(page, 'Plainer')
    await checkPage(t, await open('bo', page.url().split('/deposits')[1]), 'delete')
    await page.getByRole('button', { name: 'Delete the draft' }).click()
    await sees(page, 'There are no deposits yet.')
    t.equal((await host.as('bo').call('GET')).body.total, 0)
  })

  t.test('an anonymous visitor is led to the sign-in, and another user nowhere', async (t) => {
    const { id } = await ada.draft()
    const page = await open(null, `/${id}`)
    const link = await page.getByRole('link', { name: 'Sign in' }).getAttribute('href')
    t.equal(link, `/login?next=%2Fdoi%2Fdeposits%2F${id}`)
    t.equal((await page.reload()).status(), 401)
    await checkPage(t, page, 'sign-in')
    t.equal(await (await open('bo', `/${id}`)).locator('h1').textContent(), 'Not found')
  })
})

t.test('a form that breaks off in the middle of a file keeps nothing of that file', async (t) => {
  const { ada, stored } = await startDeposits(t, 'folder')
  const { id } = await ada.draft([])
  const part = (name) => `--b\r\ncontent-disposition: form-data; name=f; filename=${name}\r\n\r\n`
  const headers = { 'content-type': 'multipart/form-data; boundary=b' }
  const start = `${part('whole')}all\r\n${part('half')}some of it`
  t.equal((await ada.call('POST', `/${id}/upload`, start, headers)).status, 400)
  t.strictSame(stored(id), ['data/whole', 'datacite.xml'])

  const { outgoing, answer } = ada.open('POST', `/${id}/upload`, headers)
  outgoing.write(`${part('half')}some of it`)
  await eventually(() => stored(id).length === 3)
  outgoing.destroy()
  await t.rejects(answer)
  await eventually(() => stored(id).length === 2)
  t.equal((await ada.show(id)).fileCount, 1)
})

import t from 'tap'
import { BACK_ENDS, DETAILS, startDeposits } from '../../../support/deposits.js'
import { eventually, isWrite } from '../../../support/host.js'
import { startSmtp } from '../../../support/smtp.js'

const HTML = { accept: 'text/html' }
const smtp = await startSmtp(t)
const folderHost = await startDeposits(t, 'folder', smtp.properties)

for (const backEnd of BACK_ENDS) {
  t.test(
    `${backEnd}: an admin corrects, withdraws and restores, and an owner cannot`,
    async (t) => {
      const host = backEnd === 'folder' ? folderHost : await startDeposits(t, backEnd)
      const { ada, sandbox, storage } = host
      const [admin, anybody] = [host.as('root'), host.as(null)]
      const { id, doi } = await ada.minted()
      const landing = () => host.app.inject(`/doi/landing/${doi}`)
      const reads = () =>
        Promise.all(
          ['files/a.csv', 'files', 'files.zip'].map(
            async (path) => (await anybody.call('GET', `/${id}/${path}`)).status,
          ),
        )

      t.equal((await ada.call('PATCH', `/${id}`, { title: 'Mine' })).status, 409)
      t.equal((await ada.call('POST', `/${id}/withdraw`, { reason: 'Mine' })).status, 403)
      await admin.call('PATCH', `/${id}`, { title: 'Corrected', reason: 'A typo' })
      await host.doi.flush()
      t.match(sandbox.record(doi).xml, '<title>Corrected<')

      t.match((await admin.call('POST', `/${id}/withdraw`, { reason: ' ' })).body.fields, {
        reason: 'required',
      })
      const hide = sandbox.hold(isWrite)
      const { body } = await admin.call('POST', `/${id}/withdraw`, { reason: 'Holds a password' })
      t.has(body, { status: 'minted', withdrawn: { by: 'root', reason: 'Holds a password' } })
      t.strictSame(await reads(), [410, 410, 410], 'before the registrar has answered')
      const tombstone = await landing()
      t.match(tombstone, { statusCode: 410, body: /It was cited as.*Corrected/s })
      t.notMatch(tombstone.body, /password|a\.csv/)
      const isFolderPublic = () => storage.nodes().find(({ path }) => path === id).isPublic
      t.equal(isFolderPublic(), false)
      hide.release()
      await host.doi.flush()
      t.equal(sandbox.record(doi).state, 'hidden')
      t.equal((await admin.call('POST', `/${id}/withdraw`, { reason: 'Again' })).status, 409)
      t.equal((await ada.call('POST', `/${id}/restore`)).status, 403)
      t.equal((await ada.call('PATCH', `/${id}`, { journalReference: 'J' })).status, 409)

      await admin.call('POST', `/${id}/restore`)
      await host.doi.flush()
      t.strictSame(
        [sandbox.record(doi).state, (await landing()).statusCode, isFolderPublic()],
        ['published', 200, true],
      )
      t.strictSame(await reads(), [200, 200, 200])
      t.has((await ada.show(id)).history.slice(-3), [
        { status: 'minted', action: 'corrected', by: 'root', reason: 'A typo' },
        { status: 'minted', action: 'withdrawn', by: 'root', reason: 'Holds a password' },
        { status: 'minted', action: 'restored', by: 'root' },
      ])
      t.equal(
        (await admin.call('POST', `/${(await ada.draft()).id}/withdraw`, { reason: 'x' })).status,
        409,
      )

      if (backEnd !== 'vospace') return
      sandbox.vospace.fail()
      t.equal(
        (await admin.call('POST', `/${id}/withdraw`, { reason: 'During an outage' })).status,
        200,
      )
      t.strictSame(await reads(), [410, 410, 410])
      t.match((await ada.call('POST', '', DETAILS)).body, {
        code: 'DOI_STORAGE',
        message: /^The storage is failing/,
      })
      sandbox.vospace.heal()
      await eventually(() =>
        storage.nodes().some(({ bytes }) => bytes?.includes('During an outage')),
      )
    },
  )
}

const host = folderHost
const { ada, sandbox } = host
const admin = host.as('root')

async function draftOf(email) {
  const { body } = await ada.call('POST', '', DETAILS, { 'x-email': email })
  await ada.put(body.id, 'a.csv')
  return body
}

t.test(
  'the owner is mailed of a failure, the DOI and a withdrawal, and the address stays private',
  async (t) => {
    const { id, doi } = await draftOf('ada@example.org')
    sandbox.fail({ status: 400, body: 'error: bad request - no such shoulder', times: 1 })
    await ada.mint(id)
    const [failure] = await smtp.received('ada@example.org')
    t.match(failure, {
      subject: 'Your deposit needs you: Tides of the bay',
      text: `/doi/deposits/${id}`,
    })
    t.notMatch(failure.text, 'shoulder')
    await ada.mint(id)
    t.match((await smtp.received('ada@example.org', 2))[1].subject, `New DOI ${doi}`)
    t.notMatch(
      sandbox.record(doi).xml + (await host.app.inject(`/doi/landing/${doi}`)).body,
      'ada@',
    )
    await admin.call('POST', `/${id}/withdraw`, { reason: 'Holds a password' })
    t.match((await smtp.received('ada@example.org', 3))[2].text, 'Holds a password')
  },
)

t.test('a deposit that is withdrawn before its DOI is registered stays unregistered', async (t) => {
  await host.doi.reload({ 'doi.enabled': false })
  const { id, doi } = await ada.draft()
  await ada.mint(id)
  await ada.reaches(id, 'registering')
  await admin.call('POST', `/${id}/withdraw`, { reason: 'Too soon' })
  await host.doi.reload({ 'doi.enabled': true })
  await host.doi.flush()
  t.equal(sandbox.record(doi), undefined)
  await admin.call('POST', `/${id}/restore`)
  await ada.reaches(id, 'minted')
})

t.test(
  'a review is told to the admin and the author, and nothing is public until it is passed',
  async (t) => {
    await host.doi.reload({ 'doi.review': 'all', 'doi.mail.admin': 'ops@example.org' })
    const { id, doi } = await draftOf('bo@example.org')
    const page = async () => (await ada.call('GET', `/${id}`, undefined, HTML)).body
    const statuses = async () => [
      (await host.as(null).get(id, 'a.csv')).status,
      (await host.as(null).call('GET', `/${id}/files.zip`)).status,
      (await host.app.inject(`/doi/landing/${doi}`)).statusCode,
    ]
    const isFolderPublic = () => host.storage.nodes().find(({ path }) => path === id).isPublic
    await host.doi.reload({ 'doi.enabled': false })
    await ada.mint(id)
    await ada.reaches(id, 'registering')
    t.strictSame([await statuses(), isFolderPublic()], [[401, 401, 404], false], 'before the hold')
    await host.doi.reload({ 'doi.enabled': true })
    await host.doi.flush()
    t.has(await ada.show(id), { status: 'registering', review: 'waiting' })
    t.strictSame([await statuses(), isFolderPublic()], [[401, 401, 404], false])
    t.equal((await ada.get(id, 'a.csv')).status, 200)
    t.match(await page(), /waits for an admin.*s review/)
    t.match(await smtp.received('ops@example.org'), [
      { subject: '1 DOI held', text: /fastify-doi held.*Reason: review/s },
    ])

    await host.doi.reject({ reason: 'review' })
    await host.doi.flush()
    t.has(await ada.show(id), { status: 'error registering', review: 'rejected' })
    t.match(await page(), 'was not accepted')
    t.match(await smtp.received('bo@example.org'), [{ subject: 'not accepted' }])
    await ada.mint(id)
    await host.doi.flush()
    t.equal((await ada.show(id)).review, 'rejected', "the owner's retry does not undo it")
    t.strictSame([await statuses(), isFolderPublic()], [[401, 401, 404], false])

    await admin.call('PATCH', `/${id}`, { title: 'Better' })
    await host.doi.flush()
    t.equal((await ada.show(id)).review, 'waiting')
    await host.doi.approve({ reason: 'review' })
    t.equal((await ada.reaches(id, 'minted')).review, undefined)
    t.strictSame(await statuses(), [200, 200, 200])
    await eventually(isFolderPublic)
    await host.doi.reload({ 'doi.review': 'off' })
  },
)

t.test('a review that is switched on after the locking closes the files', async (t) => {
  await host.doi.reload({ 'doi.enabled': false })
  const { id } = await ada.draft()
  const isFolderPublic = () => host.storage.nodes().find(({ path }) => path === id).isPublic
  await ada.mint(id)
  await ada.reaches(id, 'registering')
  t.equal(isFolderPublic(), true)
  await host.doi.reload({ 'doi.enabled': true, 'doi.review': 'all' })
  await host.doi.flush()
  t.equal((await host.as(null).get(id, 'a.csv')).status, 401)
  await eventually(() => !isFolderPublic())
  await host.doi.reload({ 'doi.review': 'off' })
  await host.doi.approve({ reason: 'review' })
  await ada.reaches(id, 'minted')
  await eventually(isFolderPublic)
})

t.test("a depositor never sees the admin's errors", async (t) => {
  const { id } = await ada.draft()
  sandbox.fail({ status: 401 })
  await ada.mint(id)
  t.match((await admin.reaches(id, 'error registering')).error, /401/)
  for (const [path, headers] of [[`/${id}`], [''], [`/${id}`, HTML]]) {
    const text = String((await ada.call('GET', path, undefined, headers)).bytes)
    t.match(text, 'An admin can see the cause')
    t.notMatch(text, /doi\.password|doi\.username|[ (]401\b/)
  }
})

import { fork } from 'node:child_process'
import { once } from 'node:events'
import { parse } from 'csv-parse/sync'
import t from 'tap'
import { HOST } from '#plugin/core/ledger/ref.js'
import { saveRun } from '#plugin/core/ledger/runs.js'
import { Listing } from '#plugin/features/mail/message.js'
import { FEATURES } from '#plugin/built-in.js'
import { Service } from '#plugin/core/service.js'
import { withKnex } from '../../../support/database.js'
import { eventually, isWrite, propertiesFor, startHost } from '../../../support/host.js'
import { eml, PRIVATE } from '../../../support/memory-repository.js'
import { smtpReply, startSmtp } from '../../../support/smtp.js'

const [ADA, BOB, STEWARD, ADMIN] = ['ada', 'bob', 'steward', 'admin'].map(
  (name) => `${name}@example.org`,
)
const contacts = (...addresses) => ({ contacts: addresses.map((email) => ({ email })) })
const DOWN = () => smtpReply(421, 'Closed for repairs')

async function startWithMail(t, overrides, smtpOptions) {
  const smtp = await startSmtp(t, smtpOptions)
  const mailing = { 'doi.assign': 'true', ...smtp.properties, ...overrides }
  const host = await startHost(t, mailing)
  const properties = propertiesFor(host.sandbox, host.database, mailing)
  const outbox = () => withKnex(host.database, (db) => db('doi_outbox'))
  return {
    ...{ ...host, smtp, properties, outbox },
    /** Waits for the DOI alone, not for its mail. */
    async save(id, fields) {
      await host.doi.onUpdate(host.repository.put(id, fields), { wait: 30_000 })
      return host.doi.status(id)
    },
    emptied: () => eventually(async () => (await outbox()).length === 0),
    logged: (words) => eventually(() => host.logs.find(({ msg }) => words.test(msg))),
    /** An instance that is not started, as a command has one: it queues bulk work and flushes. */
    async command(changes) {
      const options = { repository: host.repository, properties: { ...properties, ...changes } }
      const service = await Service.open(FEATURES, options, host.app.log, '/doi')
      t.teardown(() => service.close())
      const mailer = service.parts.find((part) => part.afterDrain)
      return {
        flush: () => mailer.afterDrain(),
        async queue(ids, fields = () => {}) {
          for (const id of ids) {
            host.repository.put(id, fields(id))
            await service.ledger.enqueue(
              { repository: HOST, id },
              { caller: 'host', lane: 'backlog' },
            )
          }
        },
      }
    },
  }
}

t.test('each contact and configured address hears of a new DOI, alone and once', async (t) => {
  const { smtp, save, emptied } = await startWithMail(t, { 'doi.mail.to': `${STEWARD}, ${ADA}` })
  const people = [{ email: ' Ada@Example.org ', name: 'Ada Lee' }, { email: ADA }, { email: BOB }]
  const { doi } = await save('1001', { contacts: people })
  await emptied()
  await save('1001', { title: 'Renamed' })
  await emptied()
  t.same(smtp.mails.map(({ recipients }) => recipients).sort(), [[ADA], [BOB], [STEWARD]])
  const [mail] = smtp.to(ADA)
  t.equal(mail.subject, `New DOI ${doi}: Tide pool census`)
  t.same(mail.from.value, [{ name: 'DOI service', address: 'doi@example.org' }])
  t.match(mail.text, 'Dear Ada Lee,')
  t.match(mail.text, 'Citation: Varnhagen, Odile (2021). Tide pool census [Dataset]')
  t.match(mail.text, `Landing page: https://repo.example.org/doi/landing/${doi}`)
  t.notMatch(mail.raw, /bob@|steward@/)
})

t.test('nobody hears of a takeover, of a private object, or while mail is off', async (t) => {
  const { smtp, doi, save, sandbox, outbox } = await startWithMail(t)
  smtp.onConnect = DOWN
  sandbox.seed({ doi: '10.5072/fk2old', url: 'https://old.example.org/1' })
  t.match(await save('doi:10.5072/FK2OLD', contacts(ADA)), { state: 'registered' })
  await save('secret', { ...contacts(ADA), accessPolicy: PRIVATE })
  await doi.reload({ 'doi.mail.enabled': 'false' })
  t.match(await save('1001', contacts(ADA)), { state: 'registered' })
  t.same(await outbox(), [])
})

t.test('wrong mail settings are named', async (t) => {
  const { doi } = await startHost(t)
  const cases = [
    [{ 'doi.mail.enabled': 'true' }, /doi.mail.host is not set.*\n.*doi.mail.from is not set/],
    [{ 'doi.mail.to': `${ADA}, bob` }, /doi.mail.to is .*"bob" is not one/],
    [{ 'doi.mail.from': 'DOI service' }, /doi.mail.from is "DOI service": expected an address/],
    [{ 'doi.mail.host': 'localhost:25' }, /the port goes in doi.mail.port/],
    [{ 'doi.mail.username': 'doi' }, /doi.mail.password is not set/],
  ]
  for (const [changes, message] of cases) await t.rejects(doi.reload(changes), { message })
})

t.test("users' text stays text in the headers", async (t) => {
  const { smtp, save } = await startWithMail(t)
  const title = '=?utf-8?Q?x=0D=0ABcc:?= &lt;b>北京&#13;&#10;Bcc: eve@example.org'
  const name = 'Ada" <eve@example.org>,\r\nBcc: eve@example.org\0'
  await save('1001', { metadata: eml(title), contacts: [{ email: ADA, name }] })
  const [mail] = await smtp.received(ADA)
  t.same(mail.recipients, [ADA])
  t.same(mail.to.value, [{ address: ADA, name: 'Ada" <eve@example.org>, Bcc: eve@example.org' }])
  t.match(mail.subject, /x=0D=0ABcc:\?= <b>北京 Bcc: \[e-mail address removed\]$/)
  t.notOk(mail.bcc || mail.html)
})

t.test('a malformed, refused or deferred address holds up nobody else', async (t) => {
  const { smtp, save, logged, emptied } = await startWithMail(t)
  const replies = {
    'gone@example.org': smtpReply(550, 'No such user'),
    [BOB]: smtpReply(450, 'Greylisted'),
  }
  smtp.onRcptTo = (address) => replies[address]
  const malformed = ['ada at example.org', `${ADMIN}, ${STEWARD}`, `${ADMIN}\r\nDATA`, null]
  const { state, warnings } = await save(
    '1001',
    contacts(ADA, ...malformed, ...Object.keys(replies)),
  )
  t.equal(state, 'registered')
  t.equal(warnings.filter((warning) => /is not an e-mail address/.test(warning)).length, 4)
  await smtp.received(ADA)
  t.match(await logged(/gone@example.org was refused/), { level: 40, msg: /No such user/ })
  await logged(/bob@example.org will be tried again.*Greylisted/)
  delete replies[BOB]
  await emptied()
  t.same(
    smtp.mails.flatMap(({ recipients }) => recipients),
    [ADA, BOB],
  )
  t.match(await save('1002', { contacts: 7 }), { state: 'registered', warnings: [/gets no mail/] })
})

t.test(
  'an outage delays no DOI and loses no mail, and what went private is left out',
  async (t) => {
    const { smtp, app, save, repository, logged, logs, another, emptied } = await startWithMail(t)
    smtp.onConnect = DOWN
    t.match(await save('1001', contacts(ADA)), { state: 'registered' })
    t.match(await save('1002', contacts(BOB)), { state: 'registered' })
    await logged(/Closed for repairs/)
    await app.close()
    t.equal(logs.filter(({ level }) => level >= 50).length, 1)

    repository.put('1002', { accessPolicy: PRIVATE })
    smtp.onConnect = null
    await Promise.all([another(), another()])
    await emptied()
    t.same(
      smtp.mails.flatMap(({ recipients }) => recipients),
      [ADA],
    )
  },
)

t.test('a mail server that hangs holds up neither a DOI nor the closing', async (t) => {
  const { smtp, app, save, outbox } = await startWithMail(t, { 'doi.timeoutMs': '600000' })
  const hanging = new Promise((resolve) => (smtp.onRcptTo = () => new Promise(() => resolve())))
  await save('1001', contacts(ADA))
  await hanging
  t.match(await save('1002', contacts(BOB)), { state: 'registered' })
  await app.close()
  t.equal((await outbox()).length, 2)
})

t.test('the mail of a killed instance is sent by another', async (t) => {
  const { smtp, app, repository, properties, another } = await startWithMail(t, {
    'doi.leaseMs': '500',
  })
  await app.close()
  const hanging = new Promise((resolve) => (smtp.onRcptTo = () => new Promise(() => resolve())))
  const job = { properties, id: '1001', fields: contacts(ADA) }
  const child = fork('test/support/host-process.js', [JSON.stringify(job)], { execArgv: [] })
  t.teardown(() => child.kill('SIGKILL'))
  await hanging
  child.kill('SIGKILL')
  await once(child, 'exit')
  smtp.onRcptTo = null
  repository.put('1001')
  await another()
  t.match(await smtp.received(ADA), [{ text: /Tide pool census/ }])
})

t.test(
  'where the host cannot answer, the mail waits, and then goes without a citation',
  async (t) => {
    const { smtp, save, repository, logged } = await startWithMail(t)
    smtp.onConnect = DOWN
    const { doi } = await save('1001', contacts(ADA))
    repository.objects.delete('1001')
    await logged(/will be tried again: The repository's getObject/)
    smtp.onConnect = null
    const [{ raw, text }] = await smtp.received(ADA)
    t.match(text, doi)
    t.notMatch(raw, 'Tide pool')
  },
)

t.test('the password signs in, and is in no log even where the server quotes it', async (t) => {
  const onAuth = ({ username, password }, session, done) => {
    const line = Buffer.from(`\0${username}\0${password}`).toString('base64')
    if (password === 'right-secret') done(null, { user: username })
    else done(smtpReply(535, `Refused ${password} in ${line}`))
  }
  const account = { 'doi.mail.username': 'doi', 'doi.mail.password': 'wrong-secret' }
  const { smtp, doi, save, logs, logged } = await startWithMail(t, account, {
    authOptional: false,
    onAuth,
  })
  await save('1001', contacts(ADA))
  t.match((await logged(/535/)).msg, /Refused \*+ in \*+$/)
  await doi.reload({ 'doi.mail.password': 'right-secret' })
  await smtp.received(ADA)
  t.notMatch(JSON.stringify(logs), '-secret')
})

for (const [properties, options, words] of [
  [{ 'doi.mail.startTls': 'always' }, { disabledCommands: ['STARTTLS'] }, /STARTTLS/],
  [{ 'doi.mail.startTls': 'always' }, {}, /certificate/],
  [{ 'doi.mail.secure': 'true' }, { secure: true }, /certificate/],
]) {
  t.test(
    `nothing is sent without trusted TLS under ${JSON.stringify([properties, options])}`,
    async (t) => {
      const { smtp, save, logged } = await startWithMail(t, properties, options)
      await save('1001', contacts(ADA))
      t.match((await logged(/DOI mail is kept/)).msg, words)
      t.same(smtp.mails, [])
    },
  )
}

t.test('bulk work that is broken off and resumed gives each person one digest', async (t) => {
  const host = await startWithMail(t, { 'doi.mail.to': STEWARD })
  const { smtp, app, sandbox, repository, another } = host
  await app.close()
  const command = await host.command()
  const ids = Array.from({ length: 205 }, (_, index) => String(index))
  await command.queue(ids, (id) => ({ title: `Site ${id}`, ...contacts(id < 3 ? ADA : BOB) }))

  sandbox.fail({ when: () => sandbox.records().length > 100 })
  const first = await another()
  await eventually(() => first.logs.some(({ msg }) => /paused/.test(msg)))
  await command.flush()
  await first.app.close()
  t.same(smtp.mails, [], 'none while the backlog lasts')

  repository.put('0', { accessPolicy: PRIVATE })
  sandbox.heal()
  await Promise.all([another(), another()])
  await smtp.received(STEWARD)
  await host.emptied()
  const from = 'new DOIs from Example Data Repository'
  t.same(smtp.mails.map(({ recipients, subject }) => `${recipients}: ${subject}`).sort(), [
    `${ADA}: 2 ${from}`,
    `${BOB}: 202 ${from}`,
    `${STEWARD}: 204 ${from}`,
  ])
  t.same(
    smtp
      .to(ADA)[0]
      .text.match(/Site \d+/g)
      .sort(),
    ['Site 1', 'Site 2'],
  )
  const [{ text, attachments }] = smtp.to(STEWARD)
  t.equal(text.match(/^Citation:/gm).length, 50)
  const rows = parse(attachments[0].content, { columns: true, bom: true })
  t.equal(new Set(rows.map((row) => row.DOI)).size, 204)
})

t.test(
  'a backfill that was killed in its list holds its digests until it is run again',
  async (t) => {
    const { smtp, doi, repository, database, command, outbox } = await startWithMail(t)
    const killed = {
      id: 'killed',
      kind: 'backfill',
      started: Date.now() - 60_000,
      ended: null,
      seen: 1,
      queued: 1,
      result: null,
    }
    await withKnex(database, (db) => saveRun(db, killed))
    await (await command()).queue(['1'], () => contacts(ADA))
    await doi.flush()
    t.equal((await outbox()).length, 1)

    await doi.backfill({ ids: ['1', repository.put('2', contacts(ADA))] })
    await doi.flush()
    t.same(
      smtp.mails.map(({ subject }) => subject),
      ['2 new DOIs from Example Data Repository'],
    )
  },
)

t.test('a digest waits no longer than its setting for a backlog that is stuck', async (t) => {
  const host = await startWithMail(t, { 'doi.mail.digest.maxWaitMs': '200' })
  const { repository, smtp } = host
  const getObject = repository.getObject.bind(repository)
  repository.getObject = (id) =>
    id === 'stuck' ? smtp.received(ADA).then(() => getObject(id)) : getObject(id)
  await (await host.command()).queue(['stuck', '1'], (id) => contacts(id === '1' ? ADA : BOB))
  await smtp.received(BOB)
  t.equal(smtp.to(ADA).length, 1)
})

t.test('flush sends the digests at once, and ends where the server fails', async (t) => {
  const host = await startWithMail(t, {
    'doi.mail.admin': ADMIN,
    'doi.mail.digest.quietMs': '600000',
  })
  const { smtp, reaches } = host
  const command = await host.command()
  await command.queue(['1', '2', 'bad', 'worse'], (id) => ({
    ...contacts(ADA),
    ...(isNaN(id) && { metadata: '<eml' }),
  }))
  for (const id of ['1', '2']) await reaches(id, 'registered')
  for (const id of ['bad', 'worse']) await reaches(id, 'failed')
  await host.app.close()
  smtp.onConnect = DOWN
  await command.flush()
  t.equal((await host.outbox()).length, 4)
  smtp.onConnect = null
  await command.flush()
  t.match(smtp.to(ADA), { length: 1, 0: { subject: /^2 new DOIs/ } })
  t.match(smtp.to(ADMIN), {
    length: 1,
    0: { subject: /^2 DOIs failed/, text: /Object: worse\nCode: \w+\nCause: / },
  })
})

t.test(
  'the admin hears of a failure once, and of the next not before an hour is over',
  async (t) => {
    const { smtp, save, sandbox, emptied, outbox } = await startWithMail(t, {
      'doi.mail.to': ADMIN,
    })
    sandbox.fail({ status: 400, body: 'error: bad request - no such shoulder', when: isWrite })
    await save('1001', contacts(ADA))
    t.match(await smtp.received(ADMIN), [
      { subject: /^1 DOI failed/, text: /1001.*no such shoulder/s },
    ])
    await emptied()
    await save('1001')
    t.same(await outbox(), [])
    await save('1002')
    t.ok((await outbox())[0].due > Date.now() + 3_000_000)
    t.equal(smtp.mails.length, 1)
  },
)

t.test('the admin hears once of each pause for bad credentials', async (t) => {
  const host = await startWithMail(t, { 'doi.mail.admin': ADMIN, 'doi.password': 'wrong' })
  const { smtp, doi, repository, sandbox, reaches, database } = host
  for (const id of ['1', '2', '3']) await doi.onInsert(repository.put(id))
  t.match(await smtp.received(ADMIN), [{ subject: /paused/, text: /doi.password/ }])
  const requests = sandbox.requests.length
  await eventually(() => sandbox.requests.length > requests + 3)
  await host.emptied()
  t.equal(smtp.mails.length, 1)

  await doi.reload({ 'doi.password': 'apitest' })
  await reaches('3', 'registered')
  const pauseMailed = (db) => db('doi_facts').where({ name: 'mail.pause', counter: 1 }).first()
  await eventually(async () => !(await withKnex(database, pauseMailed)))
  await doi.reload({ 'doi.password': 'wrong' })
  await doi.onInsert(repository.put('4'))
  t.equal((await smtp.received(ADMIN, 2)).length, 2)
})

t.test("a digest's list is bounded, and no cell of it is a formula", async (t) => {
  const listing = new Listing('dois.csv', ['Citation'])
  while (!listing.isFull) listing.add([`=cmd|"${'é'.repeat(5000)}`])
  const { text, attachments } = listing.message('Subject', 'Opening', 99_000)
  t.ok(text.length < 110_000 && Buffer.byteLength(attachments[0].content) < 2_010_000)
  t.match(text, `lists the first ${listing.count}, and leaves out 99,000 more`)
  t.match(parse(attachments[0].content, { bom: true })[1], [/^'=cmd\|"é+…$/])
})

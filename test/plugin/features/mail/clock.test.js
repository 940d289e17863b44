import t from 'tap'
import { withKnex } from '../../../support/database.js'
import { withParts } from '../../../support/deposits.js'
import { propertiesFor, startHost } from '../../../support/host.js'
import { startSmtp } from '../../../support/smtp.js'

t.test('mail goes again after a clock that was a day ahead', async (t) => {
  const smtp = await startSmtp(t)
  const settings = { ...smtp.properties, 'doi.mail.admin': 'ops@example.org', 'doi.leaseMs': '300' }
  const { sandbox, database, save } = await startHost(t, settings)
  const ahead = Date.now() + 86_400_000
  const content = JSON.stringify({ subject: 'Late', text: 'Late' })
  await withKnex(database, async (db) => {
    await db('doi_outbox_lease').insert({ slot: 1, holder: 'gone', lease: ahead })
    await db('doi_facts').insert({ name: 'mail.failures', counter: ahead })
    const row = { kind: 'message', address: 'ada@example.org', repository: 'host', id: 'a' }
    await db('doi_outbox').insert({ ...row, content, queued: ahead, due: ahead })
  })
  const properties = propertiesFor(sandbox, database, { ...settings, 'doi.enabled': 'false' })
  await withParts(properties, (parts) => Promise.all(parts.map((part) => part.repairTimes?.())))
  t.match(await smtp.received('ada@example.org'), [{ subject: 'Late' }])
  const fact = await withKnex(database, (db) =>
    db('doi_facts').where({ name: 'mail.failures' }).first(),
  )
  t.ok(Number(fact.counter) <= Date.now())
  await save('doi:10.5072/FK2BAD', { metadata: '<eml' })
  t.match(await smtp.received('ops@example.org'), [{ subject: '1 DOI failed' }])
})

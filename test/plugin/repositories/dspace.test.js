import { setTimeout as sleep } from 'node:timers/promises'
import { dspaceRepository } from 'fastify-doi/repositories'
import t from 'tap'
import { ACCOUNT, connectDspace, valuesOf, work } from '../../support/dspace.js'

const DOI = '10.13016/m2abcd-efgh'
const ASSIGNED = { doi: DOI, field: 'dc.identifier', value: `doi:${DOI}` }
const isPatch = ({ method }) => method === 'PATCH'

t.test('the rule goes by entity type, community, collection and files, and says why', async (t) => {
  const { dspace, sandbox } = await connectDspace(t)
  const top = dspace.addCommunity({ name: 'Sciences' })
  let parent = top.uuid
  for (let depth = 0; depth < 6; depth++)
    parent = dspace.addCommunity({ name: 'Below', parent }).uuid
  const [data, theses] = ['Data', 'Theses'].map((name) => dspace.addCollection({ name, parent }))
  const closed = dspace.addCollection({ name: 'Closed', parent, restricted: true })
  const repository = dspaceRepository({
    ...{ url: `${sandbox.dspaceUrl}/api/`, rateLimit: 0, requireFiles: true },
    ...{ entityTypes: ['none', 'project'], include: [top.handle], exclude: [theses.uuid] },
  })
  t.teardown(() => repository.close())
  const reason = async (more) => {
    const { uuid } = dspace.addItem(work('Item', { collection: data.uuid, ...more }))
    return (await repository.getObject(uuid)).excluded?.reason
  }
  t.equal(await reason(), undefined)
  t.equal(await reason({ entityType: 'Project' }), undefined)
  t.match(
    await reason({ entityType: 'Publication' }),
    /Publication, which is not in doi.dspace.entityTypes/,
  )
  t.match(await reason({ collection: theses.uuid }), /"Theses", which doi.dspace.exclude names/)
  t.match(
    await reason({ collection: dspace.addCollection({ name: 'Arts' }).uuid }),
    /"Arts", which is not under/,
  )
  t.match(await reason({ collection: closed.uuid }), /collection or community is not public/)
  t.match(await reason({ files: [] }), /no files/, 'its licence is no file of its own')
})

t.test('an id that is no UUID is unknown, and one that DSpace lacks is deleted', async (t) => {
  const { repository } = await connectDspace(t)
  t.equal(await repository.getObject('123456789/3'), null)
  t.equal(await repository.getObject('00000000-0000-0000-0000-000000000000'), 'deleted')
})

t.test('wrong options are refused by name', async (t) => {
  const url = 'http://127.0.0.1:1/server'
  for (const [options, message] of [
    [undefined, /url is missing/],
    [{ url, include: ['Theses'] }, /include is wrong: expected Handles/],
    [{ url, user: 'doi@example.org' }, /user and password go together/],
    [{ url, excludes: ['1/2'] }, /excludes is no option/],
  ])
    t.throws(() => dspaceRepository(options), { code: 'DOI_BAD_OPTION', message })
  t.equal(dspaceRepository({ url }).saveDoi, undefined, 'and without an account it writes nothing')
})

t.test(
  'a DOI stands once in its field, in whatever spelling, however often it is saved',
  async (t) => {
    const { dspace, repository } = await connectDspace(t, { version: '7.2' }, ACCOUNT)
    const url = `https://doi.org/${DOI.toUpperCase()}`
    for (const [before, after] of [
      [[], [ASSIGNED.value]],
      [['local-7'], ['local-7', ASSIGNED.value]],
      [[url], [url]],
      [
        [DOI, 'local-7', url, ASSIGNED.value],
        [DOI, 'local-7'],
      ],
    ]) {
      const item = dspace.addItem(work('Item', { metadata: { 'dc.identifier': before } }))
      await Promise.all([1, 2, 3].map(() => repository.saveDoi(item.uuid, ASSIGNED)))
      t.strictSame(valuesOf(item), after)
    }
    t.equal(dspace.requests.filter(isPatch).length, 3)
  },
)

t.test('an expired token is renewed, and one that DSpace never accepts is named', async (t) => {
  const { dspace, repository } = await connectDspace(t, {}, ACCOUNT)
  const [first, second, third] = [1, 2, 3].map(() => dspace.addItem(work('Item')))
  await repository.saveDoi(first.uuid, ASSIGNED)
  dspace.expireTokens()
  await repository.saveDoi(second.uuid, ASSIGNED)
  t.strictSame(valuesOf(second), [ASSIGNED.value])
  dspace.fail({ status: 401, when: isPatch })
  await t.rejects(repository.saveDoi(third.uuid, ASSIGNED), /token of doi@example.org for expired/)
})

t.test('a wrong password is named, and not tried again at once', async (t) => {
  const { dspace, repository } = await connectDspace(t, {}, { ...ACCOUNT, password: 'hunter2' })
  const { uuid } = dspace.addItem(work('Item'))
  for (let count = 0; count < 3; count++)
    await t.rejects(repository.saveDoi(uuid, ASSIGNED), {
      message: /^(?!.*hunter2).*refuses the password/,
    })
  t.equal(dspace.requests.filter(({ status }) => status === 401).length, 1)
})

t.test('a missing right or field is named', async (t) => {
  const accounts = [{ ...ACCOUNT, administers: 'collections' }]
  const { dspace, repository } = await connectDspace(t, { accounts }, ACCOUNT)
  const first = dspace.addItem(work('Item'))
  const second = dspace.addVersion(first.uuid)
  await t.rejects(
    repository.saveDoi(first.uuid, ASSIGNED),
    /earlier version takes an administrator of the site/,
  )
  await t.rejects(
    repository.saveDoi(second.uuid, { ...ASSIGNED, field: 'local.doi' }),
    /registry may lack local\.doi/,
  )
})

t.test('a field that the public cannot see is not written again and again', async (t) => {
  const { dspace, repository } = await connectDspace(
    t,
    { hiddenFields: ['dc.identifier'] },
    ACCOUNT,
  )
  const item = dspace.addItem(work('Item'))
  for (let count = 0; count < 3; count++)
    await t.rejects(repository.saveDoi(item.uuid, ASSIGNED), /metadata\.hide/)
  dspace.setup.hiddenFields = []
  await repository.saveDoi(item.uuid, ASSIGNED)
  t.strictSame(valuesOf(item), [ASSIGNED.value])
})

t.test('a write that timed out is not repeated while DSpace may still carry it out', async (t) => {
  const { dspace, repository } = await connectDspace(t, {}, { ...ACCOUNT, timeoutMs: 1500 })
  const item = dspace.addItem(work('Item'))
  const hold = dspace.hold(isPatch)
  await t.rejects(repository.saveDoi(item.uuid, ASSIGNED), /no whole reply/)
  await t.rejects(repository.saveDoi(item.uuid, ASSIGNED), /may yet carry it out/)
  hold.release()
  await sleep(0)
  await repository.saveDoi(item.uuid, ASSIGNED)
  t.strictSame(valuesOf(item), [ASSIGNED.value])
})

t.test('nor is one that a proxy has given up waiting for', async (t) => {
  const { dspace, repository } = await connectDspace(t, {}, { ...ACCOUNT, timeoutMs: 3000 })
  const { uuid } = dspace.addItem(work('Item'))
  const hold = dspace.hold(isPatch)
  dspace.fail({ status: 502, body: '<html>Proxy Error</html>', times: 1, when: isPatch })
  const saving = t.rejects(repository.saveDoi(uuid, ASSIGNED), /502 that is not DSpace's/)
  await hold.arrived
  await sleep(350)
  hold.release()
  await saving
  await t.rejects(repository.saveDoi(uuid, ASSIGNED), /may yet carry it out/)
})

t.test('requests keep to the rate, and wait as long as Retry-After asks', async (t) => {
  const { dspace, repository } = await connectDspace(t, {}, { rateLimit: 3000 })
  const { uuid } = dspace.addItem({ entityType: 'Person' })
  const began = Date.now()
  await Promise.all(Array.from({ length: 40 }, () => repository.getObject(uuid)))
  t.ok(Date.now() - began >= 39 * 20 - 250, 'fifty a second, after a short burst')

  dspace.requests.length = 0
  dspace.fail({ status: 429, body: 'Slow down', headers: { 'retry-after': '1' }, times: 1 })
  await repository.getObject(uuid)
  t.ok(dspace.requests[1].at - dspace.requests[0].at >= 990)

  dspace.requests.length = 0
  dspace.fail({
    status: 503,
    headers: { 'retry-after': new Date(Date.now() + 600_000).toUTCString() },
  })
  for (let count = 0; count < 2; count++)
    await t.rejects(repository.getObject(uuid), /asked for a pause/)
  t.equal(dspace.requests.length, 1)
})

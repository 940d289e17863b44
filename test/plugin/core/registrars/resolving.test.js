import { unescape } from 'node:querystring'
import fc from 'fast-check'
import t from 'tap'
import { REGISTRARS } from '#plugin/core/registrars/index.js'
import { differences } from '#plugin/core/sync/differences.js'
import { connect, dataciteXml, failureOf } from '../../../support/registrars.js'

const doi = '10.1234/abc'
const url = 'https://example.org/abc'
const xml = dataciteXml()
const warningsOf = (url, state = 'published') => REGISTRARS.ezid.warnings({ url, state })

/** EZID, with a client that looks at DataCite's copy, and a bare reader of that copy. */
async function connectEzid(t, options) {
  const env = await connect(t, 'ezid', options)
  const dataciteUrl = `${env.sandbox.baseUrl('ezid')}/datacite`
  const atDatacite = async () =>
    (await (await fetch(`${dataciteUrl}/dois/${doi}`)).json()).data?.attributes
  const putTarget = (target) =>
    fetch(`${env.sandbox.baseUrl('ezid')}/id/doi:${doi}?update_if_exists=yes`, {
      method: 'PUT',
      headers: { authorization: `Basic ${btoa('apitest:apitest')}` },
      body: `_target: ${target.replaceAll('%', '%25')}\ndatacite: ${xml.replaceAll('\n', '')}`,
    })
  return { ...env, atDatacite, putTarget, comparing: env.as({ dataciteUrl }) }
}

t.test(
  'EZID: a URL reaches DataCite as it was meant, with a warning where it is respelled',
  async (t) => {
    const { registrar, atDatacite } = await connectEzid(t)
    await registrar.reserve(doi)
    for (const [rest, warnings] of [
      ['a%20b', 1],
      ['a%2Bb', 1],
      ['a%23b', 1],
      ['100%25', 1],
      ['a%2Fb', 1],
      ['caf%C3%A9', 1],
      ['?q=a+b', 1],
      ['?q=a%26b', 1],
      ['a+b', 0],
      ['a?b=c#d', 0],
    ]) {
      const url = `https://example.org/${rest}`
      await registrar.update(doi, { url, xml, publish: true })
      t.has(await atDatacite(), { state: 'findable', url })
      t.equal((await registrar.read(doi)).url, url)
      t.equal(warningsOf(url).length, warnings, rest)
    }
  },
)

t.test('EZID: any URL arrives meaning the same, and reads back as it was sent', async (t) => {
  const { registrar, comparing, atDatacite } = await connectEzid(t)
  await registrar.reserve(doi)
  const unit = fc.constantFrom(...'a2B5/?#&+%\\', '%25', '%20', '%2b', '%2F', '%3A', '%5C', '%E9')
  const arrives = fc.asyncProperty(fc.string({ unit }), async (rest) => {
    const url = `https://example.org/x${rest}`
    await registrar.update(doi, { url, xml, publish: true })
    const copy = await comparing.read(doi, { resolve: true })
    const isSame = unescape((await atDatacite()).url) === unescape(url)
    return isSame && copy.url === url && copy.resolvesTo === undefined
  })
  await t.resolves(fc.assert(arrives, { seed: 1, numRuns: Number(process.env.RUNS ?? 40) }))
})

t.test("EZID: Metacat's URLs, and any URL of a test DOI, keep their spelling", async (t) => {
  const { sandbox, registrar, comparing, atDatacite } = await connectEzid(t)
  const url = 'https://example.org/view/doi%3A10.1234%2FABC'
  await registrar.create(doi, { url, xml })
  t.equal(sandbox.record(doi).url, url)
  t.equal((await atDatacite()).url, 'https://example.org/view/doi:10.1234/ABC')
  t.equal((await comparing.read(doi, { resolve: true })).resolvesTo, undefined)
  t.same(warningsOf(url), [])
  await registrar.create('10.5072/fk2a', { url: `${url}%20`, xml })
  t.equal(sandbox.record('10.5072/fk2a').url, `${url}%20`)
  t.equal((await comparing.read('10.5072/fk2a', { resolve: true })).resolvesTo, undefined)
})

t.test('EZID: a URL that is too long once respelled is refused before it is sent', async (t) => {
  const { sandbox, registrar } = await connectEzid(t)
  const long = url + '%20'.repeat(500)
  for (const attempt of [
    registrar.create(doi, { url: long, xml }),
    registrar.checkUrl('10.1234/', long),
  ].map(failureOf)) {
    t.match(await attempt, {
      kind: 'refused',
      message: /no spelling/,
      details: { unwritten: true },
    })
  }
  t.same(sandbox.requests, [])
})

t.test(
  'EZID: a target that was stored unprotected is found out, and a resend mends it',
  async (t) => {
    const { registrar, comparing, atDatacite, putTarget } = await connectEzid(t)
    await putTarget(`${url}%20d`)
    t.equal(await atDatacite(), undefined, 'it stays a draft')
    for (const client of [registrar, comparing]) {
      t.has(await client.read(doi, { resolve: true }), { url: `${url}%20d`, resolvesTo: null })
    }
    await putTarget(`${url}%23d`)
    for (const client of [registrar, comparing]) {
      t.equal((await client.read(doi, { resolve: true })).resolvesTo, `${url}#d`)
    }
    await registrar.update(doi, { url: `${url}%23d`, publish: false })
    t.equal((await comparing.read(doi, { resolve: true })).resolvesTo, undefined)
  },
)

t.test(
  "EZID: DataCite's copy shows a refusal there, and is read only if asked for, without the password",
  async (t) => {
    const { sandbox, registrar, comparing, as } = await connectEzid(t, { domains: ['example.org'] })
    await registrar.create(doi, { url, xml })
    await registrar.update(doi, { url: 'https://example.net/', publish: false })
    sandbox.clearRequests()
    await comparing.read(doi)
    t.equal((await registrar.read(doi, { resolve: true })).resolvesTo, undefined)
    t.equal(sandbox.requests.length, 2)
    const sent = []
    const watched = as(
      { dataciteUrl: `${sandbox.baseUrl('ezid')}/datacite` },
      undefined,
      (request) => sent.push(request),
    )
    t.match(await watched.read(doi, { resolve: true }), {
      resolvesTo: url,
      publicXml: /Soil cores/,
    })
    t.same(
      sent.map(({ headers }) => 'authorization' in headers),
      [true, false, false],
    )
    sandbox.fail({
      status: 401,
      body: '{"errors":[{"title":"No"}]}',
      when: ({ path }) => path.startsWith('/datacite'),
    })
    t.equal((await failureOf(comparing.read(doi, { resolve: true }))).kind, 'temporary')
  },
)

t.test('EZID: a hidden DOI stays findable at DataCite, and a warning says so', async (t) => {
  const { registrar, atDatacite } = await connectEzid(t)
  await registrar.create(doi, { url, xml })
  await registrar.hide(doi)
  t.match(await atDatacite(), { state: 'findable', url: /\/tombstone\/id\/doi:10.1234\/ABC$/ })
  t.match(warningsOf(url, 'hidden'), [/stays findable at DataCite/])
  t.same(REGISTRARS['datacite-rest'].warnings({ url: `${url}%20`, state: 'hidden' }), [])
})

t.test('DataCite: a Handle that was not updated shows, and a resend mends it', async (t) => {
  const { sandbox, registrar, as } = await connect(t, 'datacite-rest')
  const mds = await connect(t, 'datacite-mds')
  for (const resolvesTo of ['https://example.org/old', null]) {
    for (const each of [sandbox, mds.sandbox]) each.seed({ doi, url, xml, resolvesTo })
    t.has(await registrar.read(doi, { resolve: true }), { url, resolvesTo })
    t.equal((await mds.registrar.read(doi, { resolve: true })).url, resolvesTo)
  }
  await registrar.update(doi, { url, publish: false })
  t.equal((await registrar.read(doi, { resolve: true })).resolvesTo, undefined)
  sandbox.fail({ status: 404, body: '<html>', when: ({ path }) => path.endsWith('get-url') })
  t.equal((await failureOf(as().read(doi, { resolve: true }))).kind, 'temporary')
})

for (const [name, { asStored }] of Object.entries(REGISTRARS)) {
  t.test(
    `${name}: what the registrar changes by itself is foreseen, and is no drift`,
    async (t) => {
      const { registrar } = await connect(t, name)
      const sent = {
        url: 'HTTPS://example.org/${identifier}',
        xml: dataciteXml({ title: 'a\ufdd0b\u{1fffe}c\ufde0d' }),
      }
      await registrar.create(doi, sent)
      const copy = await registrar.read(doi, { resolve: true })
      t.same(await differences(asStored(sent), copy), [])
      t.equal(copy.resolvesTo, undefined)
      t.equal((await differences(asStored({ url, xml }), copy)).length, 2)
    },
  )
}

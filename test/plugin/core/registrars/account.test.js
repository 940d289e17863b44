import { gzipSync } from 'node:zlib'
import t from 'tap'
import { createRegistrar } from '#plugin/core/registrars/index.js'
import { restAccount } from '#plugin/core/registrars/datacite/rest-account.js'
import { connect, failureOf, listed } from '../../../support/registrars.js'

const apitest = { username: 'apitest', password: 'apitest' }

t.test("EZID: a shoulder without a minter, or of Crossref's, fails the check", async (t) => {
  const shoulders = ['doi:10.1234/A', 'doi:10.1234/B', 'doi:10.1234/C']
  const account = {
    ...apitest,
    shoulders,
    shouldersWithoutMinter: [shoulders[1]],
    crossrefShoulders: [shoulders[2]],
  }
  const { sandbox, registrar } = await connect(t, 'ezid', { accounts: [account] })
  const refusal = (shoulder, needs) => failureOf(registrar.checkCredentials(shoulder, needs))
  await registrar.checkCredentials(shoulders[0], { mints: true })
  await registrar.checkCredentials(shoulders[1])
  t.match(await refusal(shoulders[1], { mints: true }), {
    kind: 'refused',
    message: /cannot choose suffixes/,
  })
  t.match(await refusal('doi:10.1234/AX', { mints: true }), {
    kind: 'refused',
    message: /cannot choose suffixes/,
  })
  t.match(await refusal(shoulders[2]), { kind: 'refused', message: /with Crossref/ })
  t.same(sandbox.records(), [])
})

for (const name of ['datacite-rest', 'datacite-mds']) {
  t.test(`${name}: a URL outside the account's domains fails the check`, async (t) => {
    const { sandbox, registrar, as } = await connect(t, name, { domains: ['*.example.org'] })
    await registrar.checkUrl('10.1234/', 'https://data.example.org/a')
    t.match(await failureOf(registrar.checkUrl('10.1234/', 'https://example.org/a')), {
      kind: 'refused',
      message: /domain settings/,
    })
    t.equal(
      (await failureOf(as({ password: 'wrong' }).checkUrl('10.1234/', 'https://example.org/a')))
        .kind,
      'credentials',
    )
    t.same(sandbox.records(), [])
  })
}

t.test("MDS: only DataCite's own hosts lead to another host", async (t) => {
  for (const [baseUrl, expected] of [
    ['https://mds.datacite.org', 'https://api.datacite.org'],
    ['https://mds.test.datacite.org', 'https://api.test.datacite.org'],
    ['https://mds.example.org', 'https://mds.example.org'],
    ['http://mds', 'http://mds'],
    ['https://example.org/datacite/mds', 'https://example.org/datacite/rest'],
  ]) {
    t.equal(restAccount({ ...apitest, baseUrl }).baseUrl, expected)
  }
})

t.test('REST: a list that is short, circular or of an unknown repository rejects', async (t) => {
  const { sandbox, registrar, as } = await connect(t, 'datacite-rest')
  for (const [page, message] of [
    [{ data: [], meta: { total: 3 } }, /ended after 0 of 3/],
    [{ data: [], meta: { total: 0 }, links: { next: '/dois?page[cursor]=x' } }, /pages repeat/],
    [{ data: [{}], meta: { total: 1 } }, /not a DOI record/],
  ]) {
    sandbox.heal()
    sandbox.fail({
      status: 200,
      body: JSON.stringify(page),
      when: ({ method }) => method === 'GET',
    })
    t.match(await failureOf(listed(registrar, ['10.1234/'])), { kind: 'temporary', message })
  }
  const withKey = as({ username: `DC.${'k'.repeat(30)}` })
  t.match(await failureOf(listed(withKey, ['10.1234/'])), {
    kind: 'refused',
    message: /repository's id/,
  })
})

t.test('REST: a page that is too large is asked for in smaller ones', async (t) => {
  const { sandbox, registrar } = await connect(t, 'datacite-rest')
  sandbox.seed({ doi: '10.1234/a' })
  sandbox.fail({ mode: 'endless', when: ({ path }) => path.includes('=1000&') })
  t.match(await listed(registrar, ['10.1234/']), [{ doi: '10.1234/a' }])
})

t.test('EZID: a file that is cut off, or is not a list, rejects', async (t) => {
  const whole = gzipSync(':: doi:10.1234/A\n_status: public\n')
  const listOf = (bytes) => {
    const transport = async ({ url }) => {
      if (url.endsWith('request'))
        return { status: 200, headers: {}, body: 'success: /s3_download/a.txt.gz' }
      if (url.endsWith('.gz'))
        return { status: 302, headers: { location: 'http://127.0.0.1/file' }, body: '' }
      return { status: 200, headers: {}, body: '', bytes }
    }
    return listed(createRegistrar('ezid', { ...apitest, baseUrl: 'http://127.0.0.1' }, transport), [
      '10.1234/',
    ])
  }
  t.match(await listOf(whole), [{ doi: '10.1234/a', copy: { state: 'published' } }])
  for (const bytes of [whole.subarray(0, -4), Buffer.from('<html>'), gzipSync('no list\n')]) {
    t.match(await failureOf(listOf(bytes)), { kind: 'temporary', message: /damaged/ })
  }
})

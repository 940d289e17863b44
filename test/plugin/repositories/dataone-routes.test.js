import { generateKeyPairSync } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { startSandbox } from 'fastify-doi/sandbox'
import { SignJWT, UnsecuredJWT } from 'jose'
import t from 'tap'
import { readSigningKey } from '#plugin/repositories/dataone/tokens.js'
import { folderWith } from '../../support/command-line.js'
import { freshDatabase } from '../../support/database.js'
import { isWrite, propertiesFor, startApp, startHost } from '../../support/host.js'
import { startMemberNode } from '../../support/member-node.js'
import { fixturePath } from '../../support/sources.js'

const ADMIN = { authorization: 'Bearer admin-secret' }
const DOI = 'doi:10.5072/FK2/a;b'

function form(fields, type = 'multipart/form-data') {
  const parts = Object.entries(fields).map(
    ([name, value]) =>
      `--cut\r\nContent-Disposition: form-data; name="${name}"\r\nContent-Type: text/plain; charset=UTF-8\r\n\r\n${value}\r\n`,
  )
  return { type: `${type}; boundary=cut`, body: `${parts.join('')}--cut--\r\n` }
}

/** Gives `<status> <body>`, without the XML declaration. */
async function post(app, call, { type, body }, headers = {}) {
  const reply = await app.inject({
    method: 'POST',
    url: `/doi/v2/${call}`,
    headers: { ...(type && { 'content-type': type }), ...headers },
    body,
  })
  return `${reply.statusCode} ${reply.body.replace(/^<\?xml.*\n/, '').trim()}`
}

async function setUpWithNode(t, overrides) {
  const node = await startMemberNode(t)
  const sandbox = await startSandbox()
  t.teardown(() => sandbox.close())
  const properties = propertiesFor(sandbox, await freshDatabase(), {
    'doi.repository': 'dataone',
    'doi.nodeUrl': node.baseUrl,
    'doi.follow': 'off',
    'doi.sweep': 'off',
    'doi.admin.token': 'admin-secret',
    ...overrides,
  })
  return { node, sandbox, ...(await startApp(t, { properties })) }
}

t.test("generate answers any host's signed-in callers in DataONE's format", async (t) => {
  const authenticate = ({ headers }) => (headers.cookie ? { subject: 'ada' } : null)
  const { app, sandbox, doi } = await startHost(t, {}, { options: { authenticate } })
  const generate = (body, headers = { cookie: 'a=1' }) => post(app, 'generate', body, headers)
  const asked = form({ scheme: 'DOI' })

  for (const headers of [{}, { cookie: 'a=1', 'sec-fetch-site': 'cross-site' }])
    t.match(await generate(asked, headers), /^401 <error name="InvalidToken" .* detailCode="2190">/)
  for (const [body, words] of [
    [form({ scheme: 'ARK' }), 'scheme must be DOI or UUID'],
    [form({ fragment: 'x' }), 'scheme is required'],
    [{}, 'scheme is required'],
    [{ type: 'application/json', body: '{}' }, 'Content-Type must be one of multipart'],
    [{ ...asked, body: asked.body.slice(0, -12) }, 'form cannot be read'],
    [{ ...asked, type: 'multipart/mixed' }, 'form cannot be read'],
    [form({ scheme: 'x'.repeat(70_000) }), 'too large'],
  ]) {
    t.match(
      await generate(body),
      new RegExp(`^400 <error name="InvalidRequest" errorCode="400" detailCode="2193">.*${words}`),
    )
  }
  t.strictSame(sandbox.requests, [])

  const reply = await generate(form({ scheme: 'doi', fragment: 'x' }, 'multipart/mixed'))
  const [{ doi: reserved, state }] = sandbox.records()
  t.equal(state, 'reserved')
  t.equal(
    reply,
    `200 <d1:identifier xmlns:d1="http://ns.dataone.org/service/types/v1">doi:${reserved}</d1:identifier>`,
  )
  t.match(
    await generate({ type: 'application/x-www-form-urlencoded', body: 'scheme=uuid' }),
    /^200 .*>urn:uuid:[\da-f-]{36}</,
  )

  sandbox.fail({ status: 400, body: 'error: bad request - account apitest' })
  const failure =
    /^500 <error name="ServiceFailure" errorCode="500" detailCode="2191"><description>/
  t.match(await generate(asked), new RegExp(`${failure.source}The request failed`))
  await doi.reload({ 'doi.enabled': 'false' })
  t.match(await generate(asked), new RegExp(`${failure.source}.*doi.enabled is false`))
  t.match(await post(app, 'dirtySystemMetadata', form({ pid: 'a' })), /^404 /)
})

t.test("only a current token of a configured certificate's key signs in", async (t) => {
  const [ours, untrusted] = [0, 1].map(() => generateKeyPairSync('rsa', { modulusLength: 2048 }))
  const pem = ours.publicKey.export({ type: 'spki', format: 'pem' })
  const folder = folderWith({ 'cn.pem': pem, 'notes.txt': 'none' })
  const certificates = `${fixturePath('dataone/certificate.pem')}; ${join(folder, 'cn.pem')}`
  const { app } = await setUpWithNode(t, { 'cn.server.publiccert.filename': certificates })

  const claims = { sub: 'http://orcid.org/0000-0002-1825-0097', exp: Date.now() / 1000 + 600 }
  const sign = (changes, key = ours.privateKey, alg = 'RS256') =>
    new SignJWT({ ...claims, ...changes }).setProtectedHeader({ alg }).sign(key)
  const statusFor = async (token) => {
    const headers = { authorization: `Bearer ${await token}` }
    return Number.parseInt(await post(app, 'generate', form({ scheme: 'UUID' }), headers))
  }
  t.equal(await statusFor(sign()), 200)
  t.equal(await statusFor('admin-secret'), 200)
  for (const token of [
    sign({ exp: claims.exp - 1200 }),
    sign({ exp: undefined }),
    sign({ sub: 'public' }),
    sign({}, untrusted.privateKey),
    sign({}, Buffer.from(pem), 'HS256'),
    new UnsecuredJWT(claims).encode(),
    'junk',
  ])
    t.equal(await statusFor(token), 401)

  const certificate = readFileSync(fixturePath('dataone/certificate.pem'), 'utf8')
  const der = folderWith({ der: Buffer.from(certificate.replace(/-.*-/g, ''), 'base64') })
  t.equal((await readSigningKey(join(der, 'der'))).asymmetricKeyType, 'rsa')
  await t.rejects(setUpWithNode(t, { 'doi.dataone.certificates': join(folder, 'notes.txt') }), {
    code: 'DOI_BAD_SETTING',
    message: /doi.dataone.certificates: .*notes.txt is neither/,
  })
  const { logs } = await setUpWithNode(t, {
    'cn.server.publiccert.filename': join(folder, 'no.pem'),
  })
  t.ok(logs.some(({ msg }) => /no\.pem.*not accepted/.test(msg)))
  await t.rejects(setUpWithNode(t, { 'doi.nodeUrl': '' }), /doi.nodeUrl is not set/)
})

t.test(
  'dirtySystemMetadata rechecks an object, and anonymous callers add nothing by it',
  async (t) => {
    const { app, node, doi, sandbox } = await setUpWithNode(t, { 'doi.assign': 'true' })
    const dirty = async (fields, headers) => {
      const reply = await post(app, 'dirtySystemMetadata', form(fields, 'multipart/mixed'), headers)
      await doi.flush()
      return reply
    }
    node.put(DOI)
    node.put('plain-ö')
    for (const pid of [DOI, 'plain-ö', 'junk']) t.equal(await dirty({ pid }), '200 ')
    t.strictSame([node.requests, sandbox.requests], [[], []])

    await dirty({ pid: 'plain-ö' }, ADMIN)
    t.equal(node.count('meta', 'plain-ö'), 1)
    t.strictSame(sandbox.requests.filter(isWrite), [], 'not even an admin has a DOI assigned')
    await dirty({ pid: DOI }, ADMIN)
    t.equal(sandbox.record(DOI).state, 'published')

    node.put(DOI, { readers: [] })
    await dirty({ id: DOI, serialVersion: 2, dateSysMetaLastModified: '2024-01-01T00:00:00Z' })
    t.equal(sandbox.record(DOI).state, 'hidden')

    t.match(
      await dirty({ serialVersion: 2 }),
      /^400 .*"1334"><description>pid \(or id\) is required/,
    )
    t.match(await dirty({ pid: '<'.repeat(801) }), /^400 .*"1334">.*too long/)
  },
)

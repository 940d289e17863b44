import t from 'tap'
import { authenticate } from '../../support/deposits.js'
import { eventually, startHost } from '../../support/host.js'

const TOKEN = 'a-long-enough-admin-token-0123456789'
const slow = { asked: 0, answer: null }
async function authenticateSlowly(request) {
  slow.asked++
  await slow.answer
  return authenticate(request)
}
const options = { authenticate: authenticateSlowly }
const { app } = await startHost(t, { 'doi.admin.token': TOKEN }, { options })

const get = (remoteAddress, headers) => app.inject({ url: '/doi/admin', remoteAddress, headers })
const bearer = (address, token, more) => get(address, { authorization: `Bearer ${token}`, ...more })
const signIn = (remoteAddress, token) =>
  app.inject({
    ...{ method: 'POST', url: '/doi/admin/sign-in', remoteAddress, body: `token=${token}` },
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
  })
const forged = (address, guess) =>
  get(address, { cookie: `doi-admin=${Date.now() + 1e6}.${guess}` })

t.test("a burst of guesses does not outrun a host's slow sign-in check", async (t) => {
  let release
  slow.answer = new Promise((resolve) => (release = resolve))
  const tokens = [...Array(10).keys(), TOKEN]
  const answers = Promise.all(tokens.map((token) => bearer('192.0.2.70', token)))
  await eventually(() => slow.asked === tokens.length).finally(release)
  t.equal((await answers).at(-1).statusCode, 429)
})

t.test('ten wrong tokens close an address, but not to a signed-in admin', async (t) => {
  for (const [index, guess] of [bearer, signIn, forged].entries()) {
    const address = `192.0.2.${index}`
    const [cookie] = (await signIn(address, TOKEN)).headers['set-cookie'].split(';')
    for (let count = 0; count < 10; count++)
      t.equal((await guess(address, `g${count}`)).statusCode, 401)
    for (const attempt of [bearer, signIn])
      t.match(await attempt(address, TOKEN), {
        statusCode: 429,
        headers: { 'retry-after': /^\d+$/ },
      })
    t.equal((await get(address, { cookie })).statusCode, 200)
    t.equal((await bearer(address, 'own', { 'x-user': 'root' })).statusCode, 200)
    t.equal((await bearer('192.0.2.99', TOKEN)).statusCode, 200)
  }
})

t.test('an IPv6 network counts as one address', async (t) => {
  for (let count = 1; count <= 10; count++) await bearer(`2001:db8::${count}`, `g${count}`)
  t.equal((await bearer('2001:db8:0:0:1::1', TOKEN)).statusCode, 429)
  t.equal((await bearer('2001:db8:0:1::1', TOKEN)).statusCode, 200)
})

t.test("a user's guesses count against that user, and a repeated token counts once", async (t) => {
  const [address, bo] = ['192.0.2.50', { 'x-user': 'bo' }]
  for (let count = 0; count < 12; count++) {
    await bearer(address, `g${count}`, bo)
    await bearer(address, 'outdated')
  }
  t.equal((await bearer(address, TOKEN, bo)).statusCode, 403)
  t.equal((await bearer(address, TOKEN)).statusCode, 200)
})

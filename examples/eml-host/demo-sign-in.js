// For this example alone: it asks for no password, and lets anybody be an admin.
// A real host gives the plugin an `authenticate` that reads its own sessions.
import { randomUUID } from 'node:crypto'

const ACCOUNTS = new Map([
  ['author', { label: 'An author', home: '/doi/deposits' }],
  ['colleague', { label: 'Another author', home: '/doi/deposits' }],
  ['admin', { label: 'An admin', home: '/doi/admin', admin: true }],
])

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Demo sign-in</title>
<link rel="stylesheet" href="/doi/assets/base.css">
<main class="column">
<h1>Demo sign-in</h1>
<p class="lead">This example has no passwords, and forgets everything when it stops.
Come back to <code>/sign-in</code> to be somebody else.</p>
<form class="actions" method="post">
${[...ACCOUNTS]
  .map(([name, { label }]) => `<button name="account" value="${name}">${label}</button>`)
  .join('\n')}
</form>
</main>`

export function demoSignIn() {
  const sessions = new Map()

  const authenticate = ({ headers }) =>
    sessions.get(/\bdemo-session=([\w-]+)/.exec(headers.cookie ?? '')?.[1]) ?? null

  async function routes(app) {
    app.addContentTypeParser(
      'application/x-www-form-urlencoded',
      { parseAs: 'string' },
      async (request, body) => Object.fromEntries(new URLSearchParams(body)),
    )

    app.get('/', (request, reply) => reply.redirect('/doi/deposits'))
    app.get('/sign-in', (request, reply) => reply.type('text/html').send(PAGE))
    app.post('/sign-in', ({ body, query: { next } }, reply) => {
      const account = ACCOUNTS.get(body?.account)
      if (!account) return reply.redirect('/sign-in', 303)
      const session = randomUUID()
      sessions.set(session, { subject: body.account, admin: account.admin })
      return reply
        .header('set-cookie', `demo-session=${session}; Path=/; HttpOnly; SameSite=Lax`)
        .redirect(/^\/doi\/[!-~]*$/.test(next) ? next : account.home, 303)
    })
  }

  return { authenticate, routes }
}

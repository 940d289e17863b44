import { once } from 'node:events'
import { simpleParser } from 'mailparser'
import { SMTPServer } from 'smtp-server'
import { eventually } from './host.js'

/** For the handlers of `startSmtp` to answer with. */
export const smtpReply = (responseCode, text) => Object.assign(new Error(text), { responseCode })

/**
 * An SMTP server on loopback until the test ends. `properties` point a host at it. `mails` holds
 * what it took, as mailparser reads it, with the envelope's `recipients` and the `raw` text.
 * `options` go to smtp-server. `smtp.onConnect` and `smtp.onRcptTo(address)` can be set at any
 * time, and refuse by returning an `smtpReply`.
 */
export async function startSmtp(t, options) {
  const mails = []
  const to = (address) => mails.filter(({ recipients }) => recipients.includes(address))
  const smtp = {
    mails,
    to,
    /** Resolves to the mails for that address, once there are so many. */
    received: (address, count = 1) => eventually(() => to(address).length >= count && to(address)),
  }
  const server = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 50,
    onConnect: async (session, done) => done(await smtp.onConnect?.()),
    onRcptTo: async ({ address }, session, done) => done(await smtp.onRcptTo?.(address)),
    async onData(stream, { envelope }, done) {
      const raw = Buffer.concat(await stream.toArray())
      const recipients = envelope.rcptTo.map(({ address }) => address)
      mails.push({ ...(await simpleParser(raw)), recipients, raw: raw.toString() })
      done()
    },
    ...options,
  })
  // A client that is killed resets its connection.
  server.on('error', () => {})
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => new Promise((resolve) => server.close(resolve)))
  smtp.properties = {
    'doi.mail.enabled': 'true',
    'doi.mail.host': '127.0.0.1',
    'doi.mail.port': String(server.server.address().port),
    'doi.mail.from': 'DOI service <doi@example.org>',
    'doi.mail.digest.quietMs': '100',
  }
  return smtp
}

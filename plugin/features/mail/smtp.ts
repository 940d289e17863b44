import { once } from 'node:events'
import { connect, type Socket } from 'node:net'
import type { Transporter } from 'nodemailer'
import { messageOf } from '../../../hooks/errors.js'
import { MASK } from '../../core/config/settings.js'
import { isLoopback } from '../../core/loopback.js'
import type { Message } from './message.js'
import type { Batch } from './outbox.js'
import type { MailSettings } from './properties.js'

/** Its message holds no password. */
export class SmtpError extends Error {
  constructor(
    /** `refused` and `deferred` concern one mail, an `outage` all of them. */
    readonly kind: 'refused' | 'deferred' | 'outage',
    message: string,
  ) {
    super(message)
  }
}

/** One connection to the mail server, opened by the first mail and used for those that follow. */
export class Smtp {
  private transport: Transporter | undefined
  private socket: Socket | undefined
  private readonly cut = (): void => void this.socket?.destroy(new Error('The server is closing'))

  constructor(
    private readonly settings: MailSettings,
    private readonly closed: AbortSignal,
  ) {
    closed.addEventListener('abort', this.cut)
  }

  /** Rejects with an `SmtpError`. */
  async send(message: Message, { address, name, identity }: Batch): Promise<void> {
    const from = this.settings.mailFrom
    try {
      this.transport ??= await this.open()
      await this.transport.sendMail({
        ...message,
        subject: headerText(message.subject),
        from,
        to: { address, name: headerText(name ?? '') },
        // Lets a mailbox drop the second copy, should a crash make us send one.
        messageId: `<${identity}.doi@${from?.address.split('@')[1]}>`,
        headers: { 'Auto-Submitted': 'auto-generated' },
      })
    } catch (error) {
      throw new SmtpError(kindOf(error), this.withoutPassword(messageOf(error)))
    }
  }

  /** Connects and signs in, and sends nothing. Rejects with an `SmtpError`. */
  async verify(): Promise<void> {
    try {
      await (this.transport ??= await this.open()).verify()
    } catch (error) {
      throw new SmtpError('outage', this.withoutPassword(messageOf(error)))
    }
  }

  close(): void {
    this.closed.removeEventListener('abort', this.cut)
    this.transport?.close()
    this.socket?.unref()
  }

  private async open(): Promise<Transporter> {
    const { mailHost: host = '', mailUsername: user, mailPassword: pass } = this.settings
    const { mailPort, mailStartTls, timeoutMs } = this.settings
    const secure = this.settings.mailSecure ?? mailPort === 465
    const port = mailPort ?? (secure ? 465 : 587)
    const auto = mailStartTls === 'auto'
    const ignoreTLS = mailStartTls === 'never' || (auto && isLoopback(host))
    const { createTransport } = await import('nodemailer')
    return createTransport({
      ...{ host, port, secure, ignoreTLS, auth: user ? { user, pass } : undefined },
      requireTLS: !ignoreTLS && (!auto || user !== undefined),
      ...{ pool: true, maxConnections: 1, maxRequeues: 0 },
      ...{ connectionTimeout: timeoutMs, greetingTimeout: timeoutMs, socketTimeout: timeoutMs },
      // A socket of our own, since nodemailer cannot break off a mail that is in flight.
      getSocket: (
        _: unknown,
        done: (error: Error | null, given?: { connection: Socket }) => void,
      ) => void this.dial(host, port).then((connection) => done(null, { connection }), done),
    })
  }

  private async dial(host: string, port: number): Promise<Socket> {
    this.closed.throwIfAborted()
    const { timeoutMs } = this.settings
    const socket = (this.socket = connect({ host, port, noDelay: true }))
    // Whoever uses the socket hears of its errors. One that comes later must not be thrown.
    socket.on('error', () => {})
    const giveUp = (): void => void socket.destroy(new Error(`no connection in ${timeoutMs} ms`))
    const timer = setTimeout(giveUp, timeoutMs)
    await once(socket, 'connect').finally(() => clearTimeout(timer))
    return socket
  }

  /** A server may quote the line that it refuses. */
  private withoutPassword(text: string): string {
    const { mailUsername: user, mailPassword: pass } = this.settings
    if (!pass) return text
    const encoded = [`\0${user}\0${pass}`, pass].map((each) => Buffer.from(each).toString('base64'))
    return [...encoded, pass].reduce((rest, secret) => rest.replaceAll(secret, MASK), text)
  }
}

/** A reader would decode text that looks like an encoded word, line breaks and all. */
function headerText(text: string): string {
  return text.replaceAll('=?', '= ?')
}

function kindOf(error: unknown): SmtpError['kind'] {
  const {
    command,
    responseCode,
    response = '',
  } = error as Partial<{ command: string; responseCode: number; response: string }>
  const isOfThisMail = command === 'RCPT TO' || command === 'DATA'
  if (!isOfThisMail || !responseCode || responseCode === 421 || responseCode === 530)
    return 'outage'
  // 5.7 is the server's policy, such as on relaying. An admin can mend that, so the mail is kept.
  return responseCode < 500 || /\b5\.7\.\d|relay/i.test(response) ? 'deferred' : 'refused'
}

import { Agent, type Dispatcher } from 'undici'
import type { Field } from '../../../crosswalks/source/field.js'
import { resolveLimits } from '../../../crosswalks/source/limits.js'
import { parseDocument } from '../../../crosswalks/source/parse.js'
import { XmlReader } from '../../../crosswalks/source/xml-reader.js'
import { DoiError, messageOf } from '../../../hooks/errors.js'

const MIB = 2 ** 20
/** The longest listing page takes about half of this. */
const MAX_DOCUMENT_BYTES = 24 * MIB
const MAX_ERROR_BYTES = MIB
const MAX_REDIRECTS = 3
const MAX_MESSAGE = 2000

export type Reply = Dispatcher.ResponseData

export interface Call {
  /** Below `/v2`, and percent-encoded. */
  path: string
  token?: string | undefined
  timeoutMs?: number
}

/** DataONE's own error document, as opposed to what a proxy in front of the node says. */
export interface Exception {
  name: string
  detailCode: string | undefined
  identifier: string | undefined
  nodeId: string | undefined
}

/** The node did not give what was asked. It is always worth another try. */
export class NodeError extends DoiError {
  constructor(
    message: string,
    readonly exception?: Exception,
  ) {
    super('DOI_NODE_FAILED', message)
  }
}

/** One path segment. Servers resolve a bare `..` before the node sees it. */
export function segment(id: string): string {
  return /^\.\.?$/.test(id) ? id.replaceAll('.', '%2E') : encodeURIComponent(id)
}

/** Speaks HTTP with one Member Node, and with nobody else. */
export class NodeClient {
  private readonly agent: Agent
  private readonly origin: string
  private readonly root: string

  constructor(
    readonly baseUrl: string,
    readonly timeoutMs: number,
  ) {
    // undici ignores a signal until it has connected.
    this.agent = new Agent({ connectTimeout: timeoutMs, headersTimeout: 0, bodyTimeout: 0 })
    this.origin = new URL(baseUrl).origin
    this.root = `${baseUrl.slice(this.origin.length)}/v2`
  }

  /** A reply with the status 200, whose body must end in time too. */
  async open(call: Call): Promise<Reply> {
    const { token, timeoutMs = this.timeoutMs } = call
    const signal = AbortSignal.timeout(timeoutMs)
    const headers = {
      'user-agent': 'fastify-doi',
      ...(token && { authorization: `Bearer ${token}` }),
    }
    const { agent, origin } = this
    try {
      for (let path = this.root + call.path, hops = 0; ; hops++) {
        const reply = await agent.request({ origin, path, method: 'GET', headers, signal })
        // A body that is dropped unread reports that as an error.
        reply.body.on('error', () => {})
        const { location } = reply.headers
        if (reply.statusCode === 200) return reply
        if (reply.statusCode >= 400 || typeof location !== 'string')
          throw await this.refusal(call, reply)
        reply.body.destroy()
        const target = new URL(location, origin + path)
        if (target.origin !== origin || hops === MAX_REDIRECTS)
          throw new Error(`it redirects to ${location}. Set doi.nodeUrl to the node's own address.`)
        path = target.pathname + target.search
      }
    } catch (error) {
      throw this.failure(call, error)
    }
  }

  /** One of the API's own documents. What cannot be parsed is the node's failure, not a refusal. */
  async read<Result>(
    call: Call,
    parse: (document: Buffer, reply: Reply) => Promise<Result>,
  ): Promise<Result> {
    const reply = await this.open(call)
    try {
      return await parse(await bodyOf(reply, MAX_DOCUMENT_BYTES), reply)
    } catch (error) {
      throw this.failure(call, error)
    }
  }

  failure(call: Call, cause: unknown, exception?: Exception): NodeError {
    if (cause instanceof NodeError) return cause
    const isTimeout = cause instanceof Error && cause.name === 'TimeoutError'
    const why = isTimeout
      ? `no whole reply in ${call.timeoutMs ?? this.timeoutMs} ms`
      : messageOf(cause)
    const message = `GET ${this.baseUrl}/v2${call.path}: ${why}`
    const masked = call.token ? message.replaceAll(call.token, '***') : message
    return new NodeError(masked.replace(/[\s\p{Cc}]+/gu, ' ').slice(0, MAX_MESSAGE), exception)
  }

  /** Aborts what is in flight. */
  close(): Promise<void> {
    return this.agent.destroy()
  }

  private async refusal(call: Call, reply: Reply): Promise<NodeError> {
    const { statusCode: status } = reply
    const body = await bodyOf(reply, MAX_ERROR_BYTES)
    const root = await errorIn(body)
    const { name, errorCode, detailCode, identifier, nodeId } = root?.attributes ?? {}
    if (!name || errorCode !== String(status))
      return this.failure(call, unexpectedReplyMessage(status, call.path))
    const description = `${name} (${status}): ${root?.get('description') ?? 'no description'}`
    return this.failure(call, description, { name, detailCode, identifier, nodeId })
  }
}

async function errorIn(body: Buffer): Promise<Field | undefined> {
  const limits = resolveLimits()
  let root: Field | undefined
  const reader = new XmlReader((element) => ((root = element), { outline: true }), limits)
  try {
    await parseDocument(body, reader, limits, () => {})
  } catch {
    return undefined
  }
  return root?.name === 'error' ? root : undefined
}

function unexpectedReplyMessage(status: number, path: string): string {
  const advice =
    (status === 404 || status === 400) && path.includes('%2F')
      ? 'that the web server in front of the node lets an encoded slash pass'
      : 'that the node is up'
  return `the reply is a ${status} that is not DataONE's. Check doi.nodeUrl, and ${advice}.`
}

async function bodyOf({ body }: Reply, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of body as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > maxBytes)
      throw new Error(`the reply is longer than ${maxBytes / MIB} MiB`)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

import type { ServerResponse } from 'node:http'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { type Answer, plain } from './api.js'
import type { Fault, SandboxRequest } from './traffic.js'

/** Above every API's own limit, so that each can give its own 413. */
export const BODY_LIMIT = 32 * 2 ** 20

type Logged = Pick<SandboxRequest, 'status'>
type FaultReply = Omit<Fault, 'when'>

/** An answer that is a file. Its `body` is not sent. */
export interface FileAnswer extends Answer {
  bytes: Buffer
}

type Hijack = (
  reply: FastifyReply,
  logged: Logged,
  serve: (response: ServerResponse) => Promise<void>,
) => Promise<void>

/**
 * Bodies arrive as bytes. Replies are written raw, out of reach of the host's hooks, and are cut
 * off when it closes.
 */
export function createHijacker(app: FastifyInstance): Hijack {
  const unanswered = new Set<ServerResponse>()
  app.removeAllContentTypeParsers()
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body))
  app.addHook('preClose', async () => unanswered.forEach((response) => response.destroy()))
  return async (reply, logged, serve) => {
    const response = reply.hijack().raw
    unanswered.add(response)
    response.once('close', () => unanswered.delete(response))
    await serve(response).catch((error) => {
      logged.status = 500
      response.writeHead(500).end(`The sandbox failed: ${String(error)}`)
    })
  }
}

export function logEntry<Api>(
  api: Api,
  request: FastifyRequest,
  base: string,
): SandboxRequest<Api> {
  const headers = Object.entries(request.headers)
    .filter(([name]) => name !== 'authorization')
    .map(([name, value]) => [name, String(value)] as const)
  return {
    api,
    method: request.method,
    path: request.url.slice(base.length),
    headers: Object.fromEntries(headers),
    body: (request.body as Buffer | undefined)?.toString() ?? '',
    status: null,
    at: Date.now(),
  }
}

interface Exchange {
  logged: Logged
  response: ServerResponse
  fault: FaultReply | undefined
  /** How the service words an error with that status. */
  error(this: void, status: number): Answer
}

/** Carries the request out and answers it, as far as the fault allows. */
export function respond(
  { logged, response, fault, error }: Exchange,
  execute: () => Answer<string | Buffer>,
): void {
  const mode = fault && (fault.mode ?? 'reply')
  if (mode === 'hang') return
  if (mode === 'reset') return void response.socket?.resetAndDestroy()

  const answer = fault && mode !== 'lose-reply' ? faultAnswer(error, fault) : execute()
  logged.status = answer.status
  if (mode === 'lose-reply') response.destroy()
  else if (mode === 'endless') streamForever(response, answer)
  else
    response
      .writeHead(answer.status, answer.headers)
      .end((answer as Partial<FileAnswer>).bytes ?? answer.body)
}

function faultAnswer(error: Exchange['error'], fault: FaultReply): Answer {
  const { mode, status, body, headers = {} } = fault
  const code = status ?? (mode === 'endless' ? 200 : 503)
  const answer = body === undefined ? error(code) : plain(code, body)
  if (body?.trimStart().startsWith('<')) answer.headers['content-type'] = 'text/html'
  for (const [name, value] of Object.entries(headers)) answer.headers[name.toLowerCase()] = value
  return answer
}

function streamForever(response: ServerResponse, answer: Answer<string | Buffer>): void {
  const chunk = Buffer.alloc(64 * 1024, answer.body || ' ')
  const writeChunk = (): void => {
    if (!response.destroyed) response.write(chunk, () => setImmediate(writeChunk))
  }
  response.writeHead(answer.status, answer.headers)
  writeChunk()
}

import type { ServerResponse } from 'node:http'
import { unescape } from 'node:querystring'
import { setTimeout as sleep } from 'node:timers/promises'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { REGISTRAR_NAMES, type RegistrarName } from '../registrars/registrar.js'
import { answerOf, page, plain, type Answer, type Api, type Call } from './api.js'
import { mds } from './datacite/mds.js'
import { rest } from './datacite/rest.js'
import { ezid } from './ezid/api.js'
import type { Registry } from './registry.js'
import type { Sandbox } from './sandbox.js'
import type { Fault, SandboxRequest, Traffic } from './traffic.js'

export const APIS: Record<RegistrarName, Api> = {
  ezid,
  'datacite-rest': rest,
  'datacite-mds': mds,
}

/** Above every API's own limit, so that each can give its own 413. */
const BODY_LIMIT = 32 * 2 ** 20

interface Parts {
  sandbox: Sandbox
  registry: Registry
  traffic: Traffic
  atRoot: boolean
}

/** Puts the three APIs on the wire. Replies are written raw, out of reach of the host's hooks. */
export async function registrarRoutes(app: FastifyInstance, parts: Parts): Promise<void> {
  const { sandbox, registry, traffic } = parts
  const unanswered = new Set<ServerResponse>()
  const inFlight = new Map<string, number>()

  app.removeAllContentTypeParsers()
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body))
  app.addHook('preClose', async () => unanswered.forEach((response) => response.destroy()))

  /** Waits out the latency. False where the account has too many requests waiting already. */
  async function waitTurn(api: Api, { account }: Call): Promise<boolean> {
    const key = `${api.mount} ${account?.username}`
    const waiting = inFlight.get(key) ?? 0
    if (waiting >= api.maxInFlight) return false
    inFlight.set(key, waiting + 1)
    await sleep(sandbox.latencyMs, undefined, { ref: false })
    inFlight.set(key, (inFlight.get(key) ?? 1) - 1)
    return true
  }

  async function serve(logged: SandboxRequest, call: Call, response: ServerResponse) {
    const api = APIS[logged.api]
    await traffic.admit(logged)
    const fault = traffic.faultFor(logged)
    const hasTurn = sandbox.latencyMs <= 0 || (await waitTurn(api, call))
    const mode = fault && (fault.mode ?? 'reply')
    if (mode === 'hang') return
    if (mode === 'reset') return void response.socket?.resetAndDestroy()

    let answer: Answer
    if (fault && mode !== 'lose-reply') answer = faultAnswer(api, fault)
    else if (!hasTurn) answer = api.error(503)
    else if (Buffer.byteLength(call.body) > api.maxBytes) answer = page(413, 'Content Too Large')
    else answer = answerOf(() => api.answer(call, registry))
    logged.status = answer.status

    if (mode === 'lose-reply') response.destroy()
    else if (mode === 'endless') pourForever(response, answer)
    else response.writeHead(answer.status, answer.headers).end(answer.body)
  }

  for (const name of REGISTRAR_NAMES) {
    const { mount, rootRoutes } = APIS[name]
    const route = (url: string, base: string): void => {
      // `hide` keeps the route out of a host's OpenAPI document.
      const options = { bodyLimit: BODY_LIMIT, schema: { hide: true } as object }
      app.all(url, options, async (request: FastifyRequest, reply: FastifyReply) => {
        const response = reply.hijack().raw
        unanswered.add(response)
        response.once('close', () => unanswered.delete(response))
        const logged = logEntry(name, request, base)
        await serve(logged, callOf(logged, request, base, registry), response).catch((error) => {
          logged.status = 500
          response.writeHead(500).end(`The sandbox failed: ${String(error)}`)
        })
      })
    }
    route(`${mount}/*`, app.prefix + mount)
    if (parts.atRoot) for (const url of rootRoutes) route(url, app.prefix)
  }
}

function logEntry(api: RegistrarName, request: FastifyRequest, base: string): SandboxRequest {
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

function callOf(
  { method, path, headers, body }: SandboxRequest,
  request: FastifyRequest,
  base: string,
  registry: Registry,
): Call {
  const [, pathname = '', query = ''] = /^([^?]*)\??(.*)$/.exec(path) ?? []
  const [, token = ''] = /^Basic (.+)$/i.exec(request.headers.authorization ?? '') ?? []
  const [, username, password] =
    /^([^:]+):(.+)$/s.exec(Buffer.from(token, 'base64').toString()) ?? []
  const account = registry.account(username ?? '')
  return {
    method,
    path: unescape(pathname),
    query: new URLSearchParams(query),
    headers,
    body,
    baseUrl: `${request.protocol}://${request.host}${base}`,
    credentials: username && password ? { username, password } : null,
    account: account && account.password === password ? account : null,
  }
}

function faultAnswer(api: Api, { mode, status, body, headers = {} }: Fault): Answer {
  const code = status ?? (mode === 'endless' ? 200 : 503)
  const answer = body === undefined ? api.error(code) : plain(code, body)
  if (body?.trimStart().startsWith('<')) answer.headers['content-type'] = 'text/html'
  for (const [name, value] of Object.entries(headers)) answer.headers[name.toLowerCase()] = value
  return answer
}

function pourForever(response: ServerResponse, { status, headers, body }: Answer): void {
  const chunk = Buffer.alloc(64 * 1024, body || ' ')
  const pour = (): void => {
    if (!response.destroyed) response.write(chunk, () => setImmediate(pour))
  }
  response.writeHead(status, headers)
  pour()
}

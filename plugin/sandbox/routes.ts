import type { ServerResponse } from 'node:http'
import { unescape } from 'node:querystring'
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { type Answer, answerOf, type Api, type Call, page } from './api.js'
import { mds } from './datacite/mds.js'
import { rest } from './datacite/rest.js'
import { ezid } from './ezid/api.js'
import { REGISTRAR_NAMES, type RegistrarName } from './names.js'
import type { RecordStore } from './record-store.js'
import type { Sandbox } from './sandbox.js'
import type { SandboxRequest, Traffic } from './traffic.js'
import { BODY_LIMIT, logEntry, respond, createHijacker } from './wire.js'

export const APIS: Record<RegistrarName, Api> = {
  ezid,
  'datacite-rest': rest,
  'datacite-mds': mds,
}

interface Parts {
  sandbox: Sandbox
  store: RecordStore
  traffic: Traffic
  atRoot: boolean
}

/** Serves the three APIs over HTTP. */
export async function registrarRoutes(app: FastifyInstance, parts: Parts): Promise<void> {
  const { sandbox, store, traffic } = parts
  const hijack = createHijacker(app)
  const inFlight = new Map<string, number>()

  /** The work is done halfway through the latency, so that the sandbox's own time is part of it. */
  async function serve(logged: SandboxRequest, call: Call, response: ServerResponse) {
    const api = APIS[logged.api]
    await traffic.admit(logged)
    const fault = traffic.faultFor(logged)
    const { latencyMs } = sandbox
    const replyAt = performance.now() + latencyMs
    const key = `${api.mount} ${call.account?.username}`
    const hasCapacity = (inFlight.get(key) ?? 0) < api.maxInFlight
    const waits = hasCapacity && latencyMs > 0
    const execute = (): Answer => {
      if (!hasCapacity) return api.error(503)
      if (Buffer.byteLength(call.body) > api.maxBytes) return page(413, 'Content Too Large')
      return answerOf(() => api.answer(call, store))
    }

    let answer: Answer | undefined
    if (waits) {
      inFlight.set(key, (inFlight.get(key) ?? 0) + 1)
      await sleep(latencyMs / 2, undefined, { ref: false })
      if (!fault) answer = execute()
      // A timer counts whole milliseconds, and would add up to one.
      const wholeMs = Math.floor(replyAt - performance.now())
      if (wholeMs > 0) await sleep(wholeMs, undefined, { ref: false })
      while (performance.now() < replyAt) await nextTurn()
      inFlight.set(key, (inFlight.get(key) ?? 1) - 1)
    }
    respond(
      { logged, response, fault, error: (status) => api.error(status) },
      () => answer ?? execute(),
    )
  }

  for (const name of REGISTRAR_NAMES) {
    const { mount, rootRoutes } = APIS[name]
    const route = (url: string, base: string): void => {
      // `hide` keeps the route out of a host's OpenAPI document.
      const options = { bodyLimit: BODY_LIMIT, schema: { hide: true } as object }
      app.all(url, options, async (request: FastifyRequest, reply: FastifyReply) => {
        const logged = logEntry(name, request, base)
        await hijack(reply, logged, (response) =>
          serve(logged, callOf(logged, request, base, store), response),
        )
      })
    }
    route(`${mount}/*`, app.prefix + mount)
    if (parts.atRoot) for (const url of rootRoutes) route(url, app.prefix)
  }
}

function callOf(
  { method, path, headers, body }: SandboxRequest,
  request: FastifyRequest,
  base: string,
  store: RecordStore,
): Call {
  const [, pathname = '', query = ''] = /^([^?]*)\??(.*)$/.exec(path) ?? []
  const [, token = ''] = /^Basic (.+)$/i.exec(request.headers.authorization ?? '') ?? []
  const [, username, password] =
    /^([^:]+):(.+)$/s.exec(Buffer.from(token, 'base64').toString()) ?? []
  const account = store.account(username ?? '')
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

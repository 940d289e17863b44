import type { FastifyInstance } from 'fastify'
import { type Answer, answerOf } from '../api.js'
import {
  type Fault,
  type Hold,
  type SandboxRequest,
  Traffic,
  type TrafficOptions,
} from '../traffic.js'
import { createHijacker, logEntry, respond } from '../wire.js'
import { type Call, errorAnswer, refuse } from './call.js'
import { Content, type DspaceContainer, type DspaceContainerSeed } from './content.js'
import type { DspaceItem, DspaceItemSeed } from './items.js'
import { patchItem } from './patch.js'
import { read } from './reads.js'
import { requireCsrfToken, Sessions } from './sessions.js'
import { type DspaceOptions, type DspaceSetup, setupOf } from './site.js'

/** With `user` where the request carried a valid token. */
export type DspaceRequest = SandboxRequest<'dspace'> & { user?: string }

/** Lets a test inspect and control the sandbox's DSpace. An item is named by its UUID. */
export interface DspaceSandbox {
  readonly setup: DspaceSetup
  readonly requests: DspaceRequest[]
  addCommunity(seed: DspaceContainerSeed): DspaceContainer
  addCollection(seed: DspaceContainerSeed): DspaceContainer
  addItem(seed?: DspaceItemSeed): DspaceItem
  editItem(uuid: string, changes: DspaceItemSeed): DspaceItem
  addVersion(uuid: string, changes?: DspaceItemSeed): DspaceItem
  removeItem(uuid: string): void
  item(uuid: string): DspaceItem | undefined
  items(): DspaceItem[]
  /** `dspace index-discovery -f` */
  reindex(): void
  /** `dspace oai import` */
  importOai(): void
  /** Ends every sign-in, as a restart does. */
  expireTokens(): void
  fail(fault?: Fault<'dspace'>): void
  heal(): void
  hold(when?: (request: SandboxRequest<'dspace'>) => boolean): Hold<'dspace'>
}

interface Parts {
  content: Content
  sessions: Sessions
  traffic: Traffic<'dspace'>
}

export async function registerDspace(
  app: FastifyInstance,
  prefix: string,
  options: DspaceOptions,
  trafficOptions: TrafficOptions,
): Promise<DspaceSandbox> {
  const content = new Content(setupOf(options))
  const sessions = new Sessions()
  const traffic = new Traffic<'dspace'>(trafficOptions)
  await app.register(routes, { prefix, content, sessions, traffic })
  return {
    setup: content.setup,
    requests: traffic.requests,
    addCommunity: (seed) => content.addContainer('community', seed),
    addCollection: (seed) => content.addContainer('collection', seed),
    addItem: (seed) => content.addItem(seed),
    editItem: (uuid, changes) => content.editItem(uuid, changes),
    addVersion: (uuid, changes) => content.addVersion(uuid, changes),
    removeItem: (uuid) => content.removeItem(uuid),
    item: (uuid) => content.items.get(uuid),
    items: () => [...content.items.values()],
    reindex: () => content.items.forEach((item) => content.save(item)),
    importOai: () => content.importOai(),
    expireTokens: () => sessions.expireAll(),
    fail: (fault = {}) => traffic.fail(fault),
    heal: () => traffic.heal(),
    hold: (when) => traffic.hold(when),
  }
}

async function routes(app: FastifyInstance, { content, sessions, traffic }: Parts): Promise<void> {
  const hijack = createHijacker(app)
  app.all('/*', { schema: { hide: true } }, (request, reply) => {
    const logged: DspaceRequest = logEntry('dspace', request, app.prefix)
    const { authorization } = request.headers
    const user = sessions.accountOf(authorization)?.user
    if (user) logged.user = user
    const baseUrl = `${request.protocol}://${request.host}${app.prefix}`
    const [, path = '', query] = /^([^?]*)\??(.*)$/.exec(logged.path) ?? []
    return hijack(reply, logged, async (response) => {
      await traffic.admit(logged)
      const account = sessions.accountOf(authorization)
      const call = { content, baseUrl, path, query: new URLSearchParams(query), account }
      const error = (status: number): Answer => errorAnswer(call, status)
      respond({ logged, response, fault: traffic.faultFor(logged), error }, () =>
        answerOf(() => answer(call, logged, sessions)),
      )
    })
  })
}

function answer(call: Call, { method, headers, body }: DspaceRequest, sessions: Sessions): Answer {
  if (method === 'GET') return read(call)
  requireCsrfToken(call, headers)
  if (method === 'POST' && call.path === '/api/authn/login') return sessions.login(call, body)
  const [, uuid] = /^\/api\/core\/items\/([^/]+)$/.exec(call.path) ?? []
  if (method !== 'PATCH' || !uuid) refuse(call, 405)
  if (!headers['content-type']?.includes('json')) refuse(call, 415)
  return patchItem(call, uuid, body)
}

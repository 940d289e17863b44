import type { FastifyInstance } from 'fastify'
import { type Answer, plain } from '../api.js'
import {
  type Fault,
  type Hold,
  type SandboxRequest,
  Traffic,
  type TrafficOptions,
} from '../traffic.js'
import { logEntry, respond, createHijacker } from '../wire.js'
import { CONTAINER, VoSpace, type VoSpaceOptions } from './service.js'
import { AUTHORITY, faultName, IS_LOCKED, IS_PUBLIC } from './tree.js'

export type { VoSpaceOptions }

export interface VoSpaceNode {
  /** Below the container. */
  path: string
  /** Null for a container. */
  bytes: Buffer | null
  isPublic: boolean
  isLocked: boolean
}

/** Lets a test inspect and control the sandbox's VOSpace. */
export interface VoSpaceSandbox {
  /** The value for `doi.storage`. */
  readonly container: string
  /** A file's bytes are not logged. */
  readonly requests: SandboxRequest<'vospace'>[]
  /** All that the container holds, sorted by path. */
  nodes(): VoSpaceNode[]
  /** Takes away the account's right to change this node, so that a recursive job partly fails. */
  deny(path: string): void
  fail(fault?: Fault<'vospace'>): void
  /** Ends all faults and denials. */
  heal(): void
  hold(when?: (request: SandboxRequest<'vospace'>) => boolean): Hold<'vospace'>
}

/** Files are kept in memory, each in one buffer. */
const BODY_LIMIT = 2 ** 31

export async function registerVoSpace(
  app: FastifyInstance,
  prefix: string,
  options: VoSpaceOptions,
  trafficOptions: TrafficOptions,
): Promise<VoSpaceSandbox> {
  const service = new VoSpace(options)
  const traffic = new Traffic<'vospace'>(trafficOptions)
  const { tree } = service
  await app.register(routes, { prefix, service, traffic })

  function nodeAt(path: string): VoSpaceNode {
    const { children, bytes = Buffer.alloc(0), properties } = tree.get(path)
    return {
      path: path.slice(CONTAINER.length + 1),
      bytes: children ? null : bytes,
      isPublic: properties.get(IS_PUBLIC) === 'true',
      isLocked: properties.get(IS_LOCKED) === 'true',
    }
  }
  return {
    container: `${AUTHORITY}/${CONTAINER}`,
    requests: traffic.requests,
    nodes: () => [...tree.below(CONTAINER)].sort().slice(1).map(nodeAt),
    deny: (path) => void tree.denied.add(`${CONTAINER}/${path}`),
    fail: (fault = {}) => traffic.fail(fault),
    heal() {
      traffic.heal()
      tree.denied.clear()
    },
    hold: (when) => traffic.hold(when),
  }
}

async function routes(
  app: FastifyInstance,
  { service, traffic }: { service: VoSpace; traffic: Traffic<'vospace'> },
): Promise<void> {
  const hijack = createHijacker(app)
  const error = (status: number): Answer => plain(status, `${faultName(status)}: on request`)

  app.all('/*', { bodyLimit: BODY_LIMIT, schema: { hide: true } }, (request, reply) => {
    const { method, headers, protocol, host } = request
    const body = (request.body as Buffer | undefined) ?? Buffer.alloc(0)
    if (request.url.startsWith(`${app.prefix}/files/`)) request.body = undefined
    const logged = logEntry('vospace' as const, request, app.prefix)
    const { authorization, range } = headers
    const baseUrl = `${protocol}://${host}${app.prefix}`
    return hijack(reply, logged, async (response) => {
      await traffic.admit(logged)
      respond({ logged, response, fault: traffic.faultFor(logged), error }, () =>
        service.answer({ method, url: logged.path, baseUrl, authorization, range, body }),
      )
    })
  })
}

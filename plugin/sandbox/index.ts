import Fastify, { type FastifyInstance, type FastifyPluginAsync } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { controlRoutes } from './control.js'
import { registerDspace } from './dspace/routes.js'
import type { DspaceOptions } from './dspace/site.js'
import type { RegistrarName } from './names.js'
import { RecordStore, type RecordStoreOptions } from './record-store.js'
import { APIS, registrarRoutes } from './routes.js'
import { createSandbox, type Sandbox } from './sandbox.js'
import { Traffic, type TrafficOptions } from './traffic.js'
import { registerVoSpace, type VoSpaceOptions } from './vospace/routes.js'

export type { DspaceContainer } from './dspace/content.js'
export type { DspaceItem, DspaceItemSeed } from './dspace/items.js'
export type { DspaceSandbox } from './dspace/routes.js'
export type { DspaceSetup } from './dspace/site.js'
export type { SandboxAccount, SandboxRecord, Seed } from './record-store.js'
export type { Sandbox } from './sandbox.js'
export type { Fault, Hold, SandboxRequest } from './traffic.js'
export type { VoSpaceNode, VoSpaceOptions, VoSpaceSandbox } from './vospace/routes.js'

export interface SandboxOptions extends RecordStoreOptions, TrafficOptions {
  latencyMs?: number
  /**
   * Answer all three APIs at the root too, told apart by path. On for `startSandbox`; off for the
   * plugin, since a host may have a `/status`, `/login` or `/doi` of its own.
   */
  atRoot?: boolean
  prefix?: string
  vospace?: VoSpaceOptions
  dspace?: DspaceOptions
}

export interface RunningSandbox extends Sandbox {
  url: string
  /** The value for `doi.baseUrl`. */
  baseUrl(name: RegistrarName): string
  /** The value for `doi.dspace.url`. */
  dspaceUrl: string
  close(): Promise<void>
}

const DSPACE_PATH = '/dspace/server'

declare module 'fastify' {
  interface FastifyInstance {
    sandbox: Sandbox
  }
}

async function registerServices(app: FastifyInstance, options: SandboxOptions): Promise<void> {
  const { prefix = '', latencyMs = 0, atRoot = false } = options
  const store = new RecordStore(options)
  const traffic = new Traffic(options)
  const base = prefix.replace(/\/$/, '')
  const vospace = await registerVoSpace(app, `${base}/vospace`, options.vospace ?? {}, options)
  const dspace = await registerDspace(app, base + DSPACE_PATH, options.dspace ?? {}, options)
  const sandbox = createSandbox(store, traffic, latencyMs, { vospace, dspace })
  app.decorate('sandbox', sandbox)
  await app.register(registrarRoutes, { prefix: base, sandbox, store, traffic, atRoot })
  await app.register(controlRoutes, { prefix: `${base}/sandbox`, sandbox })
}

/** Simulates EZID under `/ezid`, DataCite REST under `/rest`, DataCite MDS under `/mds`, VOSpace under `/vospace` and DSpace under `/dspace/server`. */
const sandboxPlugin: FastifyPluginAsync<SandboxOptions> = fastifyPlugin(registerServices, {
  name: 'fastify-doi-sandbox',
  fastify: '5.x',
})
export default sandboxPlugin

/** Starts a sandbox on 127.0.0.1, on any free port unless one is given. */
export async function startSandbox({
  port = 0,
  ...options
}: Omit<SandboxOptions, 'prefix'> & { port?: number } = {}): Promise<RunningSandbox> {
  const app = Fastify({ forceCloseConnections: true })
  await app.register(sandboxPlugin, { atRoot: true, ...options })
  const url = await app.listen({ host: '127.0.0.1', port })
  return Object.assign(app.sandbox, {
    url,
    baseUrl: (name: RegistrarName) => url + APIS[name].mount,
    dspaceUrl: url + DSPACE_PATH,
    close: () => app.close(),
  })
}

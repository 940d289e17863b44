import type { DspaceSandbox } from './dspace/routes.js'
import type { Entry, RecordStore, SandboxRecord, Seed } from './record-store.js'
import type { Fault, Hold, SandboxRequest, Traffic } from './traffic.js'
import type { VoSpaceSandbox } from './vospace/routes.js'

/** Lets a test inspect and control the sandbox. A DOI may be given in any form. */
export interface Sandbox {
  /** In order of arrival. */
  readonly requests: SandboxRequest[]
  clearRequests(): void
  record(doi: string): SandboxRecord | undefined
  records(): SandboxRecord[]
  /** Creates or alters a record, unchecked and unlogged. A new one is `published` by default. */
  seed(record: Seed): void
  /** Whether there was such a record. */
  remove(doi: string): boolean
  /** How long each request takes. */
  latencyMs: number
  /** Adds a fault to those in force. */
  fail(fault?: Fault): void
  /** Ends all faults. */
  heal(): void
  /** Keeps the next matching request waiting. On release it is carried out, even if its client left. */
  hold(when?: (request: SandboxRequest) => boolean): Hold
  /** The storage service, with a log and faults of its own. */
  readonly vospace: VoSpaceSandbox
  /** The DSpace site, likewise. */
  readonly dspace: DspaceSandbox
}

export function createSandbox(
  store: RecordStore,
  traffic: Traffic,
  latencyMs: number,
  services: Pick<Sandbox, 'vospace' | 'dspace'>,
): Sandbox {
  return {
    ...services,
    requests: traffic.requests,
    clearRequests: () => void traffic.requests.splice(0),
    record(doi) {
      const entry = store.find(doi)
      return entry && recordOf(entry)
    },
    records: () => store.all().map(recordOf),
    seed: (record) => store.seed(record),
    remove: (doi) => store.remove(doi),
    latencyMs,
    fail: (fault = {}) => traffic.fail(fault),
    heal: () => traffic.heal(),
    hold: (when) => traffic.hold(when),
  }
}

function recordOf({ doi, state, url, xml }: Entry): SandboxRecord {
  return { doi, state, url, xml }
}

import { LRUCache } from 'lru-cache'
import {
  CrosswalkError,
  type Limits,
  readResourceMap,
  type SystemMetadata,
} from '../../../crosswalks/index.js'
import { messageOf } from '../../../hooks/errors.js'
import { type NodeClient, NodeError } from './client.js'
import { openContent } from './content.js'

const CACHE_BYTES = 32 * 2 ** 20
const BYTES_PER_ENTRY = 64
/** The node's admin may put a lost or damaged file back. */
const UNREADABLE_TTL_MS = 600_000
/** Metacat's code for a NotFound from its check of access, which an SQL error can cause. */
const ACCESS_UNKNOWN = '1800'

export type MembersOf = (map: SystemMetadata) => Promise<string[]>

/** Reads what resource maps aggregate. An object's bytes never change, so each is parsed once. */
export function membersReader(
  client: NodeClient,
  limits: Partial<Limits> | undefined,
  warn: (message: string) => void,
): MembersOf {
  const cache = new LRUCache<string, string[], SystemMetadata>({
    maxSize: CACHE_BYTES,
    sizeCalculation: (members, key) =>
      Math.min(
        CACHE_BYTES,
        [key, ...members].reduce((sum, text) => sum + text.length + BYTES_PER_ENTRY, 0),
      ),
    ignoreFetchAbort: true,
    async fetchMethod(_key, _stale, { context: map, options }) {
      try {
        const { members } = await readResourceMap(await openContent(client, map), { limits })
        // A copy, since a parser's strings keep the whole text alive that they were cut from.
        return structuredClone(members)
      } catch (error) {
        const exception = error instanceof NodeError ? error.exception : undefined
        const isLost = exception?.name === 'NotFound' && exception.detailCode !== ACCESS_UNKNOWN
        // An outage is not an empty package, which would take IsPartOf from every member.
        if (!isLost && !(error instanceof CrosswalkError)) throw error
        warn(
          `The resource map ${map.id} cannot be read, so its members get no IsPartOf: ${messageOf(error)}`,
        )
        options.ttl = UNREADABLE_TTL_MS
        return []
      }
    },
  })
  return (map) =>
    cache.forceFetch(JSON.stringify([map.id, map.size, map.dateUploaded]), { context: map })
}

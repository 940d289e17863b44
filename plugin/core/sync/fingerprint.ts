import { readdir, readFile } from 'node:fs/promises'
import type { Crosswalk } from '../../../crosswalks/index.js'
import { nextReread } from '../../../hooks/owner.js'
import type { Settings } from '../config/settings.js'
import { digestOf } from '../digest.js'
import { lazy } from '../lazy.js'
import { type ObjectState, stateOf } from './read-object.js'
import type { Scope } from './scope.js'

// A fingerprint stands for all that a job read, but for the metadata itself, which the object's
// `metadataRevision` stands for. While it stays the same, another job would do nothing.

type Fingerprint = [digest: string, ...relatedIds: string[]]

/** The package's version does not change with every build. */
const builtInDigest = lazy(async () => {
  const folder = new URL('../../../crosswalks/', import.meta.url)
  const names = (await readdir(folder, { recursive: true })).filter((name) => name.endsWith('.js'))
  const digests = []
  for (const name of names.sort()) digests.push(digestOf(await readFile(new URL(name, folder))))
  return digestOf(digests)
})

/** These say when and how fast work is done, and not what is sent. Any other may. */
const OPERATIONAL =
  /^doi\.(?:enabled|sweep|follow|verify|history|admin|concurrency|rateLimit|retry|timeoutMs|leaseMs|brake|password|contact)\b/

const rulesDigests = new WeakMap<Settings, Map<string, Promise<string>>>()

/** Of the settings and crosswalks. */
function rulesDigest({ settings, repository, crosswalks, site, host }: Scope): Promise<string> {
  const known = rulesDigests.get(settings) ?? new Map<string, Promise<string>>()
  const digest =
    known.get(repository) ??
    builtInDigest().then((builtIn) => {
      const values = Object.entries(settings.inForce).flatMap(([key, { text }]) =>
        OPERATIONAL.test(key) ? [] : [key, text],
      )
      return digestOf([builtIn, values, site.url, host.takesDois, sourceOf(crosswalks)])
    })
  rulesDigests.set(settings, known.set(repository, digest))
  return digest
}

function sourceOf(crosswalks: Crosswalk[]): string {
  const seen = new Set<unknown>()
  return JSON.stringify(crosswalks, (_, value: unknown) => {
    if (typeof value === 'function' || value instanceof RegExp) return String(value)
    if (typeof value !== 'object' || value === null)
      return typeof value === 'bigint' ? String(value) : value
    if (seen.size === seen.add(value).size) return null
    return value instanceof Map || value instanceof Set ? [...value] : value
  })
}

/** When a DOI that another system owns is next read, as of `now`. */
export function rereadTime(
  { host }: Scope,
  state: ObjectState | undefined,
  now: number,
): number | null {
  const owner = host.doiOwner
  return owner && state?.is === 'public' ? nextReread(owner, state.object, now) : null
}

/** Null where the host's object cannot be written down, as with a circle in it. */
export async function fingerprintOf(
  scope: Scope,
  own: ObjectState,
  related: ReadonlyMap<string, ObjectState>,
  now = Date.now(),
): Promise<string | null> {
  const linked = [...related.values()].map((state) => {
    if (state.is !== 'public') return [state.is, state.changesAt]
    const { id, doi, url, seriesId, obsoletes } = state.object
    return [id, doi, url, seriesId, obsoletes, state.changesAt]
  })
  // With this in it, the fingerprint changes each time that a read falls due.
  const reread = rereadTime(scope, own, now)
  try {
    const text = JSON.stringify([own, linked, ...(reread ? [reread] : [])], (_, value: unknown) =>
      typeof value === 'bigint' ? String(value) : value,
    )
    const fingerprint: Fingerprint = [digestOf([await rulesDigest(scope), text]), ...related.keys()]
    return JSON.stringify(fingerprint)
  } catch {
    return null
  }
}

/** Asks the host alone, and not the ledger. Where the host fails, a job must find out why. */
export async function isUnchanged(
  scope: Scope,
  { id, fingerprint, deleted }: { id: string; fingerprint: string | null; deleted: string | null },
): Promise<boolean> {
  if (!fingerprint) return false
  const [, ...relatedIds] = JSON.parse(fingerprint) as Fingerprint
  try {
    const own = stateOf(deleted === 'reported' ? 'deleted' : await scope.host.getObject(id))
    const related = new Map<string, ObjectState>()
    for (const other of relatedIds) related.set(other, stateOf(await scope.host.getObject(other)))
    return (await fingerprintOf(scope, own, related)) === fingerprint
  } catch {
    return false
  }
}

import { resolverUrl } from '../../../crosswalks/doi.js'
import { type Registration, wasPublished } from '../../../hooks/step.js'
import type { PendingRecord } from './pending-record.js'
import type { Scope } from './scope.js'

type HostCopy = Pick<Registration, 'savedInHost' | 'savedTwice'>

/**
 * Tells the host of a DOI that it does not hold yet, or has lost. Some hosts never show what they
 * were told, so each is told again only once. `record` is that of a public object, once it is made.
 */
export async function writeBack(
  { host, settings, ledger }: Scope,
  id: string,
  known: Registration,
  record: PendingRecord | undefined,
): Promise<HostCopy | null> {
  const { doi, savedInHost, savedTwice } = known
  if (!wasPublished(known) || !host.takesDois) return null
  if (savedInHost) {
    if (record?.object.id !== id) return null
    if (await record.showsDoi(doi)) return { savedInHost, savedTwice: false }
    if (savedTwice) return null
  }
  const value = settings.fieldFormat === 'url' ? resolverUrl(doi) : `doi:${doi}`
  await ledger.limitHostWrites(() => host.saveDoi(id, { doi, field: settings.field, value }))
  return { savedInHost: true, savedTwice: savedInHost }
}

import type { KeyObject } from 'node:crypto'
import { resolve } from 'node:path'
import { DoiError, messageOf } from '../../../hooks/errors.js'
import type { ConfiguredHost } from '../../core/host.js'
import type { Log } from '../../core/log.js'
import { asRepository } from './adapter.js'
import { signingKeyOf } from './coordinating-node.js'
import { MemberNode } from './member-node.js'
import { DATAONE_PROPERTIES, type DataoneSettings } from './properties.js'
import { readSigningKey, tokenAuthentication } from './tokens.js'

export async function configuredNode(
  settings: DataoneSettings,
  folder: string,
  log: Log,
): Promise<ConfiguredHost> {
  if (!settings.nodeUrl) {
    throw new DoiError(
      'DOI_BAD_SETTING',
      "doi.nodeUrl is not set, and doi.repository=dataone needs it: give the Member Node's base URL, such as https://example.org/metacat/d1/mn",
    )
  }
  const keys = await signingKeys(settings, folder, log)
  const { dataoneCnUrl: cnUrl } = settings
  const fetchedKey = cnUrl ? signingKeyOf(cnUrl, log) : undefined
  const node = new MemberNode({
    baseUrl: settings.nodeUrl,
    nodeId: settings.dataoneNodeId,
    token: settings.dataoneToken,
    timeoutMs: settings.timeoutMs,
    limits: { bytes: settings.maxBytes, depth: settings.maxDepth },
    log,
  })
  return {
    repository: asRepository(node),
    authenticate: keys.length > 0 || fetchedKey ? tokenAuthentication(keys, fetchedKey) : undefined,
    close: () => node.close(),
  }
}

async function signingKeys(
  settings: DataoneSettings,
  folder: string,
  log: Log,
): Promise<KeyObject[]> {
  const { key, aliases } = DATAONE_PROPERTIES.dataoneCertificates
  const source = settings.inForce[key]?.source ?? key
  const keys = []
  for (const path of settings.dataoneCertificates ?? []) {
    try {
      keys.push(await readSigningKey(resolve(folder, path)))
    } catch (error) {
      const problem = `${source}: ${messageOf(error)}`
      // Metacat's own files may be on another machine, and DOIs are registered without them.
      if (!aliases.includes(source)) throw new DoiError('DOI_BAD_SETTING', problem)
      log.warn(`${problem}. Tokens that it signed are not accepted: set ${key} to a copy.`)
    }
  }
  return keys
}

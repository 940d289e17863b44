import { doiOfId } from '../../../hooks/assignment.js'
import { messageOf } from '../../../hooks/errors.js'
import { type Check, failed, ok, skipped, warning } from '../../core/check.js'
import { walkObjects } from '../../core/ledger/objects.js'
import { HOST } from '../../core/ledger/ref.js'
import { environmentOf } from '../../core/sync/environment.js'
import { isInternal } from './internal-address.js'
import type { MemberNode } from './member-node.js'
import { checkMetacat } from './metacat-checks.js'
import type { DataoneCore, DataoneSettings } from './properties.js'

const SAMPLES = 10
const PAGE_TIMEOUT_MS = 15_000

/** What a site that runs beside a Member Node can get wrong without any request failing. */
export async function checkNode(core: DataoneCore, node: MemberNode): Promise<Check[]> {
  const settings = core.settings.current
  const samples = await sampleIds(core, node)
  const isProduction = environmentOf(settings) === 'a production registrar'
  return [
    // In companion mode, Metacat sets the URLs.
    ...(isProduction && !settings.dataoneCompanion
      ? [checkTargets(settings), await checkPage(core, samples)]
      : []),
    ...(await checkMetacat(core, samples)),
  ]
}

/** Those that a Metacat has changed last, and then the ledger's. */
async function sampleIds({ settings, ledger }: DataoneCore, node: MemberNode): Promise<string[]> {
  // The check of the host reports a node that does not answer.
  const listed = await node.firstIds().catch(() => [])
  const ids = new Set(listed.filter((id) => doiOfId(id, settings.current)).slice(0, SAMPLES))
  for await (const { repository, id } of walkObjects(ledger.db, { states: ['registered'] })) {
    if (ids.size >= 2 * SAMPLES) break
    if (repository === HOST) ids.add(id)
  }
  return [...ids]
}

function checkTargets({ metadataUrl, dataUrl, nodeUrl }: DataoneSettings): Check {
  const targets = { 'doi.url.metadata': metadataUrl ?? nodeUrl, 'doi.url.data': dataUrl ?? nodeUrl }
  const internal = Object.entries(targets).filter(
    ([, url]) => url && URL.canParse(url) && isInternal(url),
  )
  if (internal.length === 0) return ok('targets', 'DOIs lead to public addresses')
  const origins = new Set(internal.map(([, url]) => new URL(url as string).origin))
  return failed(
    'targets',
    `DOIs would lead to ${[...origins].join(' and ')}, which readers outside cannot reach`,
    `Set ${internal.map(([key]) => key).join(' and ')} to a whole, public URL with <IDENTIFIER> in it.`,
  )
}

async function checkPage({ api, settings }: DataoneCore, samples: string[]): Promise<Check> {
  for (const id of samples) {
    const { url } = await api.preview(id)
    if (!url) continue
    const fault = await faultOf(url, Math.min(settings.current.timeoutMs, PAGE_TIMEOUT_MS))
    if (!fault) return ok('page', `${id} leads to ${url}, which answers`)
    return warning(
      'page',
      `${id} leads to ${url}, which ${fault}`,
      'Open it from outside your network. If it fails there too, correct doi.url.metadata and doi.url.data.',
    )
  }
  return skipped('page', 'no public object with a DOI was found to try')
}

async function faultOf(url: string, timeoutMs: number): Promise<string | undefined> {
  try {
    const signal = AbortSignal.timeout(timeoutMs)
    const reply = await fetch(url, { signal, headers: { 'user-agent': 'fastify-doi' } })
    await reply.body?.cancel()
    return reply.ok ? undefined : `answers ${reply.status}`
  } catch (error) {
    return `does not answer (${messageOf((error as Error).cause ?? error)})`
  }
}

import { messageOf } from '../../../hooks/errors.js'
import { type Check, ok, warning } from '../../core/check.js'
import { HOST, refOf } from '../../core/ledger/ref.js'
import { findRegistration } from '../../core/ledger/registrations.js'
import { openTransport } from '../../core/registrars/http.js'
import { createRegistrar } from '../../core/registrars/index.js'
import { environmentOf } from '../../core/sync/environment.js'
import type { DataoneCore } from './properties.js'

const NAME = 'metacat'
const ONE_WRITER =
  'Set doi.dataone.companion=true, or set guid.doi.enabled=false in Metacat and restart it. Then run: fastify-doi verify --repair'

/** Which of the two registers DOIs, and what follows from that. */
export async function checkMetacat(core: DataoneCore, samples: string[]): Promise<Check[]> {
  const { enabled, dataoneMetacatEnabled: isMetacatOn } = core.settings.current
  if (!enabled) return []
  if (core.settings.current.dataoneCompanion) return [await checkCompanion(core, samples)]
  // Metacat creates no DOIs at a sandbox, so companion mode would have nothing to send there.
  if (isMetacatOn && environmentOf(core.settings.current).startsWith('a sandbox')) {
    return [
      warning(
        NAME,
        "Metacat's own DOI code is on, so at the real registrar Metacat and this plugin would both register DOIs",
        'Change nothing for a rehearsal. Step 5 of docs/start-metacat.md settles this when you switch.',
      ),
    ]
  }
  if (isMetacatOn) {
    const detail =
      'Metacat and this plugin both register DOIs: each save in Metacat puts its own, shorter record in place of the full one'
    return [warning(NAME, detail, ONE_WRITER)]
  }
  // The properties may be a copy, which says nothing of the Metacat that runs.
  const shortened = await findShortened(core, samples)
  const detail = `the registrar has a shorter record of ${shortened} than was sent, as when Metacat registers DOIs too`
  return [
    ...(shortened ? [warning(NAME, detail, ONE_WRITER)] : []),
    ...(isMetacatOn === false ? await checkReplacement(core) : []),
  ]
}

async function checkCompanion(core: DataoneCore, samples: string[]): Promise<Check> {
  if (core.settings.current.dataoneMetacatEnabled === false) {
    return warning(
      NAME,
      "Metacat's own DOI code is off, and in companion mode this plugin creates no DOIs either, so nothing does",
      'Set guid.doi.enabled=true in Metacat and restart it, or remove doi.dataone.companion.',
    )
  }
  const shortened = await findShortened(core, samples)
  if (!shortened)
    return ok(
      NAME,
      'companion mode: Metacat creates and publishes the DOIs, and this plugin sends their full records',
    )
  return warning(
    NAME,
    `the registrar has a shorter record of ${shortened} than was sent, as after Metacat's "Update DOIs", or while fastify-doi serve is not running`,
    'Run: fastify-doi verify --repair',
  )
}

async function checkReplacement({ settings }: DataoneCore): Promise<Check[]> {
  const { dataoneCertificates = [], dataoneCnUrl } = settings.current
  const checks = [
    warning(
      NAME,
      "Metacat's own DOI code is off, so MetacatUI's Publish button fails, publishIdentifier fails after it has made the package public, and Metacat generates no DOIs",
      'Set enablePublishDOI to false in MetacatUI, and pass /v2/generate to this server. See docs/dataone.md.',
    ),
  ]
  if (dataoneCnUrl) {
    const { fetchSigningKey } = await import('./coordinating-node.js')
    await fetchSigningKey(dataoneCnUrl).catch((error) =>
      checks.push(warning('tokens', messageOf(error), 'Check doi.dataone.cnUrl.')),
    )
  } else if (dataoneCertificates.length === 0) {
    checks.push(
      warning(
        'tokens',
        'no DataONE token can sign in, so /v2/generate answers 401 to every DataONE client',
        "Set doi.dataone.cnUrl to Metacat's D1Client.CN_URL, or set doi.dataone.certificates.",
      ),
    )
  }
  return checks
}

/** A DOI whose record at the registrar is shorter than the one that was sent. */
async function findShortened(
  { settings, ledger }: DataoneCore,
  ids: string[],
): Promise<string | null> {
  const { registrar: name, timeoutMs, contact } = settings.current
  if (name !== 'ezid') return null
  const transport = openTransport()
  const registrar = createRegistrar(name, settings.current, (request) =>
    transport.send(request, { timeoutMs, contact }),
  )
  const elements = (xml: string): number => xml.split('</').length
  try {
    for (const id of ids) {
      const sent = await findRegistration(ledger.db, { ref: refOf({ repository: HOST, id }) })
      if (!sent?.xml || sent.unconfirmedWrite) continue
      const found = await registrar.read(sent.doi).catch(() => undefined)
      // The check of the credentials reports a registrar that does not answer.
      if (found === undefined) break
      if (found?.xml && elements(found.xml) < elements(sent.xml)) return sent.doi
    }
    return null
  } finally {
    await transport.close()
  }
}

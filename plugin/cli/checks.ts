import { existsSync } from 'node:fs'
import { DoiError, messageOf } from '../../hooks/errors.js'
import { ALL_PROPERTIES, FEATURES } from '../built-in.js'
import { type Check, failed, ok, skipped, warning } from '../core/check.js'
import { LiveSettings } from '../core/config/live-settings.js'
import { readPropertiesFile } from '../core/config/properties-file.js'
import type { Settings } from '../core/config/settings.js'
import { unprefixedKeys } from '../core/config/unprefixed-keys.js'
import { HOST } from '../core/ledger/ref.js'
import type { Log } from '../core/log.js'
import { builtInNames } from '../core/open-host.js'
import { openTransport, START_SANDBOX } from '../core/registrars/http.js'
import { createRegistrar } from '../core/registrars/index.js'
import { isLoopback } from '../core/loopback.js'
import { RegistrarError } from '../core/registrars/registrar.js'
import { Service } from '../core/service.js'
import { environmentOf } from '../core/sync/environment.js'
import { preview } from '../core/sync/preview.js'
import { KINDS } from './init/answers.js'

const SETTINGS_ADVICE = 'Correct the properties file. docs/properties.md lists every property.'
const MISSING_ADVICE = 'If you have one, run this in its folder, or name it with --properties.'
const HOST_ADVICE = `Set doi.repository to ${builtInNames(FEATURES).join(', ')} or the path of your module.`

/** Tries everything that sending needs, and publishes nothing. A failure stops only what depends on it. */
export async function runChecks(
  properties: string,
  id: string | undefined,
  log: Log,
): Promise<Check[]> {
  const ignored = await checkKeys(properties)
  let service: Service
  try {
    service = await Service.open(FEATURES, { properties }, log)
  } catch (error) {
    const code = error instanceof DoiError ? error.code : undefined
    if (code === 'DOI_BAD_SETTING')
      return [
        failed('settings', error, existsSync(properties) ? SETTINGS_ADVICE : MISSING_ADVICE),
        ...ignored,
      ]
    const settings = await LiveSettings.preliminary(ALL_PROPERTIES, properties)
    const [database, host] =
      code?.startsWith('DOI_LEDGER') || code === 'DOI_WRONG_ENVIRONMENT'
        ? [
            failed(
              'database',
              error,
              'Check doi.database, and that the account may create tables there.',
            ),
            skipped('host', 'needs the database'),
          ]
        : [
            skipped('database', 'needs the repository'),
            failed(
              'host',
              error,
              code === 'DOI_BAD_HOST' ? HOST_ADVICE : adviceOnReaching(settings),
            ),
          ]
    return [
      ok('settings', properties),
      ...ignored,
      database,
      ...(await checkRegistrar(settings)),
      host,
    ]
  }
  try {
    const settings = service.settings.current
    const { url, ...host }: HostCheck = await checkHost(service, id).catch((error) =>
      failed('host', error, adviceOnReaching(settings)),
    )
    const mints = [...service.repositories.values()].some((each) => !each.doiOwner?.())
    return [
      checkSettings(settings, properties),
      ...ignored,
      ...service.warnings.map((detail): Check => ({
        name: 'crosswalks',
        result: 'warning',
        detail,
      })),
      await checkDatabase(service),
      ...(await checkRegistrar(settings, url, mints || service.repositories.size === 0)),
      host,
      ...(await Promise.all(service.parts.map(async (part) => part.checks?.() ?? []))).flat(),
    ]
  } finally {
    await service.close()
  }
}

async function checkKeys(file: string): Promise<Check[]> {
  // The check of the settings reports a file that cannot be read.
  const given = await readPropertiesFile(file, ALL_PROPERTIES).catch(() => ({}))
  return unprefixedKeys(ALL_PROPERTIES, given, process.env).map((key) =>
    warning(
      'settings',
      `${key} is ignored, since it does not start with "doi."`,
      `If it is meant for this plugin, write doi.${key}.`,
    ),
  )
}

/** For a repository that is rightly named, but does not answer. */
function adviceOnReaching({ repository = '' }: Settings): string {
  const kind = Object.values(KINDS).find((each) => each.repository === repository.toLowerCase())
  return kind
    ? `Check ${kind.addressKey}, and that this machine can reach that address.`
    : `See that the repository "${repository}" can read its objects.`
}

function checkSettings({ enabled, publisher }: Settings, file: string): Check {
  if (!publisher)
    return failed('settings', 'doi.publisher is not set', "Set it to your repository's name.")
  // DSpace and Metacat ship with these, and their own files are read under the site's.
  if (/^(?:My University|My Metacat Node)$/.test(publisher)) {
    const advice = "Set doi.publisher to your repository's name."
    return warning('settings', `the publisher is still the stock "${publisher}"`, advice)
  }
  if (enabled) return ok('settings', file)
  return warning(
    'settings',
    'doi.enabled is false',
    'Set it to true when you want DOIs to be sent.',
  )
}

async function checkDatabase({ registrar, settings, ledger }: Service): Promise<Check> {
  try {
    await registrar.environment.check({ ...settings.current, enabled: true })
    return ok('database', `the ledger is open, on ${ledger.dialect}`)
  } catch (error) {
    return failed('database', error, 'Point doi.database at a ledger for this registrar.')
  }
}

/** `sampleUrl` is where one object's DOI would lead. */
async function checkRegistrar(
  settings: Settings,
  sampleUrl?: string | null,
  mints = true,
): Promise<Check[]> {
  const { registrar: name, baseUrl, username, timeoutMs, contact, shoulders } = settings
  const transport = openTransport()
  const registrar = createRegistrar(name, settings, (request) =>
    transport.send(request, { timeoutMs, contact }),
  )
  const checks = [
    ok('credentials', `${username} signs in at ${baseUrl} (${name}), ${environmentOf(settings)}`),
  ]
  try {
    for (const [index, { spelled }] of shoulders.entries()) {
      try {
        await registrar.checkCredentials(spelled, {
          mints: mints && index === 0 && settings.suffix === 'registrar',
        })
        checks.push(ok('shoulder', `${username} may register under ${spelled}`))
      } catch (error) {
        if (!(error instanceof RegistrarError)) throw error
        if (error.kind === 'credentials' || error.kind === 'temporary') {
          const advice =
            error.kind === 'credentials'
              ? 'Check doi.username and doi.password.'
              : `${isLoopback(new URL(settings.baseUrl).hostname) ? `${START_SANDBOX}Otherwise check` : 'Check'} doi.registrar and doi.baseUrl, and that this machine can reach that address.`
          return [
            failed('credentials', messageOf(error).replace(START_SANDBOX, ''), advice),
            skipped('shoulder', 'needs the credentials'),
          ]
        }
        checks.push(
          failed(
            'shoulder',
            error,
            `Check that ${spelled} is spelled as issued, belongs to ${username}, and is one for DataCite DOIs.`,
          ),
        )
      }
    }
    if (!sampleUrl || checks.some(({ result }) => result === 'failed')) return checks
    const advice =
      'Correct where DOIs lead, or have the registrar allow that domain for the account.'
    return await registrar.checkUrl(shoulders[0].spelled, sampleUrl).then(
      () => checks,
      (error) => [...checks, failed('domain', error, advice)],
    )
  } finally {
    await transport.close()
  }
}

type HostCheck = Check & { url?: string | null }

async function checkHost(service: Service, given: string | undefined): Promise<HostCheck> {
  const repository = service.repositories.get(HOST)
  if (!repository)
    return service.repositories.size > 0
      ? skipped('host', `there are only ${service.worker.repositories.join(' and ')}`)
      : failed('host', 'doi.repository is not set', HOST_ADVICE)
  const scope = service.scope(HOST)
  let id = given
  for await (const first of id === undefined && repository.listObjects
    ? scope.host.listObjects()
    : []) {
    id = first
    break
  }
  if (id === undefined) {
    await scope.host.getObject('fastify-doi-check')
    return warning(
      'host',
      'it answers, but lists no object',
      'Name one to try: fastify-doi check ID',
    )
  }
  const { action, reason, doi, url } = await preview(scope, id)
  if (action === 'fail')
    return failed(
      'host',
      `${id}: ${reason}`,
      'Mend that, or name another object to try: fastify-doi check ID',
    )
  return {
    ...ok(
      'host',
      `it answers for ${id}. ${reason}${url ? ` ${doi ? 'Its DOI leads to' : 'A new DOI would lead to a URL like'} ${url}` : ''}`,
    ),
    url,
  }
}

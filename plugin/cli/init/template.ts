import { randomBytes } from 'node:crypto'
import { stringify } from 'dot-properties'
import type { Properties } from '../../core/config/sources.js'
import { REGISTRARS } from '../../core/registrars/index.js'
import type { RegistrarName } from '../../core/registrars/registrar.js'
import type { Kind } from './answers.js'

export const SANDBOX_URL = 'http://127.0.0.1:8091'
export const SERVER_URL = 'http://127.0.0.1:8090'

const COMMENTS: Record<string, string> = {
  'doi.repository': 'Where the objects are.',
  'doi.neotoma.database': 'Test DOIs are written into this database, so rehearse on a copy.',
  'doi.registrar': 'Who registers the DOIs. At DataCite, datacite-rest is safer than datacite-mds.',
  'doi.publisher': 'The publisher in every citation.',
  'doi.shoulder.1': 'How your DOIs begin.',
  'doi.assign': 'Whether every public object that has no DOI gets one.',
  'doi.review': 'A new DOI with a doubtful citation waits until you approve it.',
  'doi.admin.token': 'The password of the admin page. Keep this file to yourself.',
  'doi.baseUrl': 'The rehearsal. This is fastify-doi sandbox, so nothing is really published.',
  'doi.database': "The ledger: the plugin's own list of its DOIs.",
}

/** What is in force only at the real registrar, with examples for what is not known. */
function realSettings(kind: Kind, given: Properties): Properties {
  const real: Properties = {
    'doi.baseUrl': REGISTRARS[given['doi.registrar'] as RegistrarName].productionUrl,
    'doi.database': 'sqlite:doi.sqlite',
    'doi.username': 'FILL-IN-ACCOUNT',
    'doi.password': 'FILL-IN-PASSWORD',
    ...(!given['doi.shoulder.1'] && { 'doi.shoulder.1': 'FILL-IN-SHOULDER' }),
    ...(needsSiteUrl(kind) && { 'doi.siteUrl': 'FILL-IN-PUBLIC-ADDRESS' }),
    // In a rehearsal Metacat creates nothing at the sandbox, so the plugin must.
    ...(kind === 'metacat' && { 'doi.dataone.companion': 'true' }),
    // With an account, a rehearsal would write its test DOIs into the real items.
    ...(kind === 'dspace' && {
      'doi.dspace.user': 'FILL-IN-DSPACE-ACCOUNT',
      'doi.dspace.password': 'FILL-IN-DSPACE-PASSWORD',
    }),
  }
  for (const key of Object.keys(real)) real[key] = given[key] ?? real[key] ?? ''
  return real
}

function needsSiteUrl(kind: Kind | 'demo'): boolean {
  return kind !== 'metacat' && kind !== 'dspace'
}

/** How to go from DataCite's older interface to its newer one. */
export function mdsAdvice(given: Properties): string[] {
  const isTest = given['doi.baseUrl']?.includes('.test.datacite.org')
  const url = isTest ? 'https://api.test.datacite.org' : REGISTRARS['datacite-rest'].productionUrl
  return [
    'datacite-rest is safer, and works with the same account and DOIs. To switch, set doi.registrar',
    `to datacite-rest, and the #doi.baseUrl at the end of the file to ${url}`,
  ]
}

/** The text of a `doi.properties` that starts on the sandbox. */
export function propertiesText(
  kind: Kind | 'demo',
  given: Properties,
  isMdsUnasked = false,
): string {
  const real = kind === 'demo' ? {} : realSettings(kind, given)
  const always = Object.entries(given).filter(([key]) => !(key in real))
  const settings: Properties = {
    'doi.enabled': 'true',
    ...(kind !== 'metacat' && { 'doi.assign': 'true' }),
    ...Object.fromEntries(always),
    'doi.review': 'doubtful',
    'doi.admin.token': randomBytes(24).toString('base64url'),
    'doi.baseUrl': SANDBOX_URL,
    ...(needsSiteUrl(kind) && { 'doi.siteUrl': SERVER_URL }),
    'doi.database': 'sqlite:rehearsal.sqlite',
  }
  const comments = { ...COMMENTS }
  if (given['doi.registrar'] === 'datacite-mds') {
    const why = isMdsUnasked ? " Your repository's own DOI settings are for datacite-mds." : ''
    comments['doi.registrar'] = [`Who registers the DOIs.${why}`, ...mdsAdvice(given)].join('\n# ')
  }
  const lines = [
    '# The settings of fastify-doi. Its docs/properties.md explains them all.',
    ...Object.entries(settings).flatMap(([key, value]) => [
      ...(comments[key] ? ['', `# ${comments[key]}`] : []),
      line(key, value),
    ]),
  ]
  if (kind !== 'demo') {
    lines.push(
      '',
      '# To publish real DOIs, which are permanent: stop the server, fill in what is in capitals,',
      '# and remove the # from every line below. They overrule the lines above.',
      ...Object.entries(real).map(([key, value]) => `#${line(key, value)}`),
    )
  }
  return `${lines.join('\n')}\n`
}

function line(key: string, value: string): string {
  return stringify([[key, value]], { latin1: false, lineWidth: null })
}

import { type Check, failed, ok, skipped, warning } from '../../core/check.js'
import type { Root } from './identity.js'
import { tableRowOf } from './item-dois.js'
import { firstOaiPage } from './oai.js'
import { type DspaceCore, UUID } from './properties.js'
import { embedded, entriesOf, type Identifiers, type Item, type Page } from './resources.js'
import { isSandboxDspace } from './sandbox-address.js'
import { search } from './search.js'
import type { DspaceSite } from './site.js'

const NEWEST_KNOWN = 10
const SAMPLE_SIZE = 10
const WAITING = /^(?:TO_BE_|UPDATE_|PENDING)/
const AGAIN = 'Mend that, and run the check again.'

/** The lines of `fastify-doi check` about DSpace. Nothing is written. */
export async function checkSite(site: DspaceSite, { settings }: DspaceCore): Promise<Check[]> {
  let root: Root
  try {
    root = await site.reader.identity.confirm(0)
  } catch (error) {
    return [
      failed('dspace', error, 'Check doi.dspace.url, or dspace.server.url and dspace.ui.url.'),
    ]
  }
  const checks = [
    ok('dspace', `${site.client.url} is "${root.name}", at ${root.uiUrl}`),
    checkVersion(root),
  ]
  const attempt = async (name: string, check: (name: string) => Promise<Check>): Promise<void> => {
    checks.push(await check(name).catch((error) => failed(name, error, AGAIN)))
  }
  let newest: Item[] = []
  await attempt('dspace anonymous', (name) => checkAnonymous(name, site))
  await attempt('dspace search', async (name) => {
    const found = await search(
      site.client,
      '',
      SAMPLE_SIZE,
      '&embed=identifiers&sort=dc.date.accessioned,DESC',
    )
      // A site may have taken that order out of its search.
      .catch(() => search(site.client, '', SAMPLE_SIZE, '&embed=identifiers'))
    newest = found.items
    if (found.total === 0 && isSandboxDspace(site.client.url)) {
      const advice = 'If this is the sandbox, stop it, and start fastify-doi sandbox --dspace.'
      return warning(name, 'it finds no public item', advice)
    }
    return ok(name, `it finds ${found.total} public items`)
  })
  await attempt('dspace oai', (name) => checkOai(name, site))
  await attempt('dspace rule', (name) => checkRule(name, site))
  await attempt('dspace account', (name) => checkAccount(name, site, root, newest[0]))
  await attempt('dspace field', (name) => checkField(name, site, settings.current.field))
  return [...checks, checkMinting('dspace minting', root, newest)]
}

function checkVersion({ release, isAtLeast }: Root): Check {
  const name = 'dspace version'
  if (!isAtLeast(7)) return failed(name, release, 'The plugin needs DSpace 7 or later.')
  if (!isAtLeast(NEWEST_KNOWN + 1)) return ok(name, release)
  return warning(
    name,
    `${release} is newer than the plugin knows`,
    'Look closely at backfill --dry-run.',
  )
}

async function checkAnonymous(name: string, { reader }: DspaceSite): Promise<Check> {
  if (await reader.identity.confirmAnonymous())
    return ok(name, 'this machine sees what the public sees')
  return warning(
    name,
    'this DSpace does not tell whether it gives this machine special rights',
    "Make sure that authentication-ip.cfg does not cover this machine's address.",
  )
}

async function checkOai(name: string, { client }: DspaceSite): Promise<Check> {
  const found = await firstOaiPage(client, new Date()).catch((error: Error) => error)
  if (found && !(found instanceof Error)) return ok(name, 'OAI-PMH answers')
  return warning(
    name,
    found?.message ?? 'the site has no OAI-PMH',
    'Without it, an item whose embargo has ended is found only once DSpace has indexed it again.',
  )
}

async function checkRule(name: string, { client, reader, rule }: DspaceSite): Promise<Check> {
  const exists = async (given: string): Promise<boolean> => {
    if (!UUID.test(given)) return ((await reader.resolve(given))?.kind ?? 'items') !== 'items'
    for (const kind of ['collections', 'communities'])
      if (await client.json(`/api/core/${kind}/${given}`, { refusals: [401, 404] })) return true
    return false
  }
  for (const given of [...rule.include, ...rule.exclude]) {
    if (await exists(given)) continue
    const advice = 'Correct doi.dspace.include or doi.dspace.exclude.'
    return failed(name, `${given} is no public community or collection`, advice)
  }
  const types = rule.entityTypes.filter((type) => type.toLowerCase() !== 'none')
  const items = [
    ...(types.length < rule.entityTypes.length ? ['items that have no entity type'] : []),
    ...(types.length > 0 ? [`items of these entity types: ${types.join(', ')}`] : []),
  ]
  return ok(name, `DOIs go to ${items.join(', and to ') || 'no items'}`)
}

async function checkAccount(
  name: string,
  site: DspaceSite,
  root: Root,
  item: Item | undefined,
): Promise<Check> {
  const { client, writeBack } = site
  if (!writeBack) {
    const advice =
      'Set doi.dspace.user and doi.dspace.password before you publish real DOIs. A rehearsal needs neither.'
    return warning(name, 'there is none, so no item will show its new DOI', advice)
  }
  const { user } = writeBack.session.account
  const headers = { authorization: await writeBack.session.signIn() }
  const may = async (feature: string, path: string): Promise<boolean> => {
    const query = new URLSearchParams({
      uri: `${root.serverUrl}/api/core/${path}`,
      feature,
    }).toString()
    const page = await client.json<Page>(`/api/authz/authorizations/search/object?${query}`, {
      headers,
    })
    return Boolean(page?.page?.totalElements)
  }
  const [whole] = entriesOf<{ uuid: string }>(await client.json<Page>('/api/core/sites'), 'sites')
  if (whole && (await may('administratorOf', `sites/${whole.uuid}`)))
    return ok(name, `${user} signs in, and may edit every item`)
  const advice =
    "Add it to DSpace's Administrator group. No other account may edit an item's earlier versions."
  if (item && !(await may('canEditMetadata', `items/${item.uuid}`)))
    return failed(name, `${user} signs in, but may not edit the item ${item.handle}`, advice)
  return warning(name, `${user} signs in, but is no administrator of the site`, advice)
}

async function checkField(
  name: string,
  { client, writeBack }: DspaceSite,
  field: string,
): Promise<Check> {
  if (!writeBack) return skipped(name, 'needs the account')
  const path = `/api/core/metadatafields/search/byFieldName?exactName=${encodeURIComponent(field)}`
  if ((await client.json<Page>(path))?.page?.totalElements) return ok(name, `${field} exists`)
  return failed(
    name,
    `DSpace's metadata registry has no ${field}`,
    'Add it there, or change doi.field.',
  )
}

function checkMinting(name: string, { isAtLeast }: Root, newest: Item[]): Check {
  const advice =
    "Two systems must not write the same DOIs. Switch DSpace's off, as docs/migrating.md says."
  if (!isAtLeast(7, 5))
    return warning(name, 'before 7.5, DSpace does not tell which DOIs it has made', advice)
  if (newest.length === 0) return skipped(name, 'needs a public item')
  const rows = newest.map((item) => tableRowOf(embedded<Identifiers>(item, 'identifiers')))
  const row = rows.find((each) => WAITING.test(each?.status ?? '')) ?? rows[0]
  if (!row)
    return ok(name, 'DSpace has made no DOI for its newest item, and none of the latest is queued')
  const { handle } = newest[rows.indexOf(row)] ?? {}
  return warning(
    name,
    `DSpace seems to mint still: it made ${row.doi} (${row.status}) for the recent item ${handle}`,
    advice,
  )
}

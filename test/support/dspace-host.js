import { freshDatabase } from './database.js'
import { ACCOUNT, startDspace, UI } from './dspace.js'
import { startApp } from './host.js'

/** The plugin beside a DSpace. It neither follows nor sweeps unless it is told to. */
export async function startBesideDspace(t, overrides = {}, { setup, site, database } = {}) {
  const { sandbox, dspace } = site ?? (await startDspace(t, setup))
  database ??= await freshDatabase()
  const properties = {
    'doi.enabled': 'true',
    'doi.repository': 'dspace',
    'dspace.server.url': sandbox.dspaceUrl,
    'dspace.ui.url': UI,
    'identifier.doi.prefix': '10.13016',
    'identifier.doi.namespaceseparator': 'm2',
    'identifier.doi.mintRandom': 'true',
    'doi.registrar': 'datacite-rest',
    'doi.baseUrl': sandbox.url,
    'doi.publisher': 'Northmere Open Archive',
    'doi.database': database,
    'doi.dspace.user': ACCOUNT.user,
    'doi.dspace.password': ACCOUNT.password,
    'doi.dspace.rateLimit': '0',
    'doi.rateLimit': '0',
    'doi.follow': 'off',
    'doi.sweep': 'off',
    'doi.retry.initialMs': '60000',
    ...overrides,
  }
  const host = await startApp(t, { properties })
  /** Has the plugin look at an item once. Resolves to its status. */
  async function look({ uuid }) {
    await host.doi.onUpdate(uuid)
    await host.doi.flush()
    return host.doi.status(uuid)
  }
  const patches = () => dspace.requests.filter(({ method }) => method === 'PATCH')
  return { ...host, sandbox, dspace, database, look, patches }
}

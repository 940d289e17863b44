import type { Knex } from 'knex'
import { NEOTOMA } from '../../../crosswalks/neotoma/dataset.js'
import { DoiError } from '../../../hooks/errors.js'
import type { AssignedDoi, Repository, RepositoryObject } from '../../../hooks/repository.js'
import { failed } from '../../core/check.js'
import { checkMinter } from './checks.js'
import { noSuchDataset, saveDoi } from './dois.js'
import { Layout, type LayoutOptions } from './layout.js'
import { idsAfter } from './listing.js'
import { readDataset } from './metadata.js'
import { readObject } from './object.js'
import { CHECKS, type WithChecks } from './own-checks.js'
import { faultIn } from './rules.js'

export interface NeotomaOptions extends LayoutOptions {
  /** Where a dataset is downloaded, with `<IDENTIFIER>` for its id. The landing page links there. */
  dataUrl?: string | undefined
  /** The bytes of a dataset's download. It is asked with every `getObject`, so keep it cheap. */
  sizeOf?: (id: string) => number | undefined | Promise<number | undefined>
}

export interface NeotomaRepository extends Repository {
  getObject(id: string): Promise<RepositoryObject | null>
  getMetadata(id: string): Promise<object | null>
  listObjects(options?: { since?: Date }): AsyncIterable<string>
  saveDoi(id: string, assigned: Pick<AssignedDoi, 'doi'>): Promise<void>
}

const MAX_ID = 2 ** 31 - 1
/** So that a table of embargoes that is added later needs no restart. */
const LAYOUT_TTL_MS = 60_000

/** The datasets of a Neotoma database, in either layout. It connects at the first call. */
export function neotomaRepository(knex: Knex, options: NeotomaOptions = {}): NeotomaRepository {
  if (typeof knex?.raw !== 'function') {
    throw new DoiError('DOI_BAD_OPTION', "neotomaRepository needs a knex for Neotoma's database")
  }
  const fault = faultIn(options)
  if (fault) throw new DoiError('DOI_BAD_OPTION', `neotomaRepository: ${fault}`)
  let known: { layout: Promise<Layout>; until: number } | undefined
  let hadMinter = false

  /** Without the minter's rules, the next sweep would send every exact site. */
  async function detect(): Promise<Layout> {
    const layout = await Layout.detect(knex, options)
    if (hadMinter && !layout.minter) {
      throw new DoiError(
        'DOI_NEOTOMA_LAYOUT',
        "The Neotoma database no longer has doi.doimeta, so its minter's rules would not apply. Restore that table, or restart to do without them.",
      )
    }
    hadMinter = layout.minter !== undefined
    return layout
  }

  async function withLayout<Result>(use: (layout: Layout) => Promise<Result>): Promise<Result> {
    if (!known || known.until < Date.now())
      known = { layout: detect(), until: Date.now() + LAYOUT_TTL_MS }
    try {
      return await use(await known.layout)
    } catch (error) {
      known = undefined
      throw error
    }
  }

  /** MySQL would take `1001abc` for 1001, and PostgreSQL throws on a number beyond its integers. */
  async function withDataset<Result>(
    id: string,
    use: (layout: Layout, id: number) => Promise<Result>,
  ): Promise<Result | null> {
    const isId = /^(?:0|[1-9]\d*)$/.test(id) && Number(id) <= MAX_ID
    return isId ? withLayout((layout) => use(layout, Number(id))) : null
  }

  const checks: WithChecks = {
    [CHECKS]: () =>
      withLayout((layout) => checkMinter(layout, options)).catch((error) => [
        failed('neotoma', error, "Check doi.neotoma.database, and this account's rights there."),
      ]),
  }

  return {
    ...checks,
    editsInPlace: true,
    defaults: { 'doi.assign': 'true', 'doi.legacyIds': 'false', 'doi.publisher': NEOTOMA },

    async getObject(id) {
      const object = await withDataset(id, readObject)
      if (!object) return null
      const dataUrl = options.dataUrl?.replaceAll('<IDENTIFIER>', object.id)
      return { ...object, dataUrl, size: (await options.sizeOf?.(object.id)) ?? object.size }
    },

    getMetadata: (id) => withDataset(id, readDataset),

    async *listObjects({ since } = {}) {
      for (let ids = [-1]; ids.length > 0; yield* ids.map(String)) {
        const after = ids.at(-1) as number
        ids = await withLayout((layout) => idsAfter(layout, after, since))
      }
    },

    async saveDoi(id, { doi }) {
      const saved = await withDataset(id, (layout, number) => saveDoi(layout, number, doi))
      if (saved === null) throw noSuchDataset(id)
    },
  }
}

import { type Check, failed, ok, warning } from '../../core/check.js'
import type { Layout } from './layout.js'
import type { RuleOptions } from './rules.js'

const NAME = 'neotoma'

/** A copy of today's Neotoma that was made without the minter's schema has its PostGIS column. */
function checkBlur({ tables }: Layout, { blur }: RuleOptions): Check[] {
  if (blur !== undefined || !tables.get('sites')?.columns.has('geog')) return []
  return [
    warning(
      NAME,
      "there is no doi.doimeta, so the minter's rules do not apply: a site that is not widened is sent with its exact place and its description",
      'Use the database that has doi.doimeta, or set doi.neotoma.blur: 0.01 as the minter does, or 0.',
    ),
  ]
}

/** What Neotoma's own minter and API would miss. */
export async function checkMinter(layout: Layout, options: RuleOptions): Promise<Check[]> {
  const { minter, rules } = layout
  if (!minter) return checkBlur(layout, options)
  const checks: Check[] = []
  const lacking = async (table: string): Promise<string | undefined> => {
    const [{ count, first } = {}] = await layout.select<'count' | 'first'>(
      `select count(distinct o.datasetid) as count, min(o.datasetid) as first from {datasetdoi} o
       where o.doi not like '10.5072/%'
         and not exists (select 1 from ${table} t where t.datasetid = o.datasetid)`,
      {},
    )
    return first && `${table} lacks ${count} of the datasets that have a DOI, such as ${first}`
  }

  if (rules.doimeta && !minter.canAddDois)
    checks.push(failed(NAME, 'this account may not add to doi.doimeta', 'Grant it insert there.'))
  const unlisted = rules.doimeta && (await lacking('doi.doimeta'))
  if (unlisted) {
    const advice =
      "Neotoma's minter gives them a second DOI if it is run on their ids. docs/neotoma.md has the SQL that adds them."
    checks.push(warning(NAME, unlisted, advice))
  }

  // It calls other functions, which may be missing. No dataset has this id.
  if (rules.freeze && minter.canFreeze) await layout.run('select from doi.doifreeze(array[-1])', {})
  const unfrozen = rules.freeze && minter.canFreeze && (await lacking('doi.frozen'))
  if (unfrozen) {
    const advice =
      "Neotoma's API has no cited snapshot of them. doi.doifreeze makes none of a dataset without a chronology."
    checks.push(warning(NAME, unfrozen, advice))
  } else if (rules.freeze && !minter.canFreeze) {
    const advice =
      'Install the function doi.doifreeze, and let this account run it, and read and add to doi.frozen.'
    checks.push(
      warning(NAME, 'no snapshot can be made, so new DOIs are missing from doi.frozen', advice),
    )
  }

  if (!minter.postgis) {
    const advice = 'Let this account read ap.gadm, in a database with PostGIS.'
    checks.push(warning(NAME, 'new records name the site, but not its region or country', advice))
  }
  return checks.length > 0 ? checks : [ok(NAME, "it has doi.doimeta, so its minter's rules apply")]
}

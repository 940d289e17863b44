import { type PropertyTable, SHOULDER } from './properties.js'
import { CROSSWALK_ALIASES, crosswalkSetting, isOurs, type Properties, Sources } from './sources.js'

/** A file with such a key is Metacat's or DSpace's own. */
const OTHER_SYSTEM = /^(?:application|dataone|dspace|guid|identifier)\./
/** In their files, a key that starts so is theirs, though one of ours may end in the same words. */
const THEIR_KEY = /^(?:crosswalk|dataone|dspace|mail|storage)\./

/** The keys that would be ours with `doi.` before them, where that property is not set. */
export function unprefixedKeys(
  table: PropertyTable,
  properties: Properties,
  environment: NodeJS.ProcessEnv,
): string[] {
  const sources = new Sources(table, properties, environment)
  const keys = Object.keys(properties)
  const isShared = keys.some((key) => OTHER_SYSTEM.test(key) && !rowOf(`doi.${key}`, table))
  const isReferredTo = (key: string): boolean =>
    Object.values(properties).some((text) => text.includes(`\${${key}}`))
  return keys.filter((key) => {
    const row = rowOf(`doi.${key}`, table)
    if (!row || sources.find(row) || !sources.text(key)) return false
    return !(isShared && THEIR_KEY.test(key)) && !isOurs(key, table) && !isReferredTo(key)
  })
}

function rowOf(key: string, table: PropertyTable): Parameters<Sources['find']>[0] | undefined {
  const number = /^doi\.shoulder\.([1-9]\d*)$/.exec(key)?.[1]
  if (number) return { key, aliases: SHOULDER.aliases.map((alias) => alias.replace(/N$/, number)) }
  const row = Object.values(table).find((each) => each.key === key)
  return row ?? (crosswalkSetting(key) && { key, aliases: CROSSWALK_ALIASES[key] ?? [] })
}

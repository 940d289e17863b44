import { CROSSWALK_SETTINGS } from '../../../crosswalks/settings.js'
import { PROPERTIES, type Property, type PropertyTable, SHOULDER } from './properties.js'
import { CROSSWALK_ALIASES, CROSSWALK_PREFIX } from './sources.js'

type Row = Omit<Property, 'parse'>

/** The table of docs/properties.md, in Markdown. */
export function propertyReference(table: PropertyTable): string {
  const crosswalkRows = CROSSWALK_SETTINGS.map(({ key, description, ...rest }): Row => {
    const name = CROSSWALK_PREFIX + key
    return {
      key: name,
      aliases: CROSSWALK_ALIASES[name],
      about: description,
      default: rest.default,
    }
  })
  const rows = Object.values<Row>(table).flatMap<Row>((row) =>
    row === PROPERTIES.assign ? [SHOULDER, row] : [row],
  )
  const cells = [...rows, ...crosswalkRows].map((row) => [
    code(row.key),
    typeof row.default === 'object' ? row.default.described : code(row.default),
    row.about + (row.needsRestart ? ' A change needs a restart.' : ''),
    row.aliases?.map(code).join(', ') ?? '',
  ])
  const header = ['Property', 'Default', 'Meaning', 'Also read as']
  return [header, header.map(() => '---'), ...cells]
    .map((row) => `| ${row.join(' | ')} |`)
    .join('\n')
}

function code(text: string | undefined): string {
  return text === undefined ? '' : `\`${text}\``
}

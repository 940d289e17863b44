import { resolverUrl } from '../doi.js'
import type { DataCiteRecord } from '../record/record.js'
import { oneLine } from '../values/text.js'
import { abstractOf, keywordsOf, titleOf } from './record-values.js'
import { kindOf } from './resource-types.js'

/** RIS has no escapes. A value on a single line cannot pass for another tag. */
export function toRis(record: DataCiteRecord): string {
  const tags = {
    TY: [kindOf(record).ris],
    TI: [titleOf(record).title],
    AU: record.creators.map(({ name }) => name),
    PY: [String(record.publicationYear)],
    PB: [record.publisher.name],
    ET: [record.version],
    AB: [abstractOf(record)?.description],
    KW: keywordsOf(record),
    LA: [record.language],
    DO: [record.doi],
    UR: [resolverUrl(record.doi)],
    ER: [''],
  }
  return Object.entries(tags)
    .flatMap(([tag, values]) =>
      values.flatMap((value) => (value === undefined ? [] : `${tag}  - ${oneLine(value)}\r\n`)),
    )
    .join('')
}

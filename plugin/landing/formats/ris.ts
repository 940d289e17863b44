import { resolverUrl } from '../../../crosswalks/doi.js'
import type { DataCiteRecord } from '../../../crosswalks/index.js'
import { oneLine } from '../../../crosswalks/values/text.js'
import { abstractOf, keywordsOf, titleOf } from '../reading.js'
import { kindOf } from './kinds.js'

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

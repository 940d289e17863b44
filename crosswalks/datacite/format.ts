import type { SourceFormat } from '../engine/crosswalk.js'
import { inTurns } from '../source/turns.js'
import { fromJson, isDataCiteJson } from './json.js'

export const DATACITE_FORMAT: SourceFormat = {
  formatIds: [
    /^https?:\/\/(?:schema\.)?datacite\.org\/(?:schema|meta)\/kernel-/,
    /^(?:application\/(?:vnd|x-datacite)\.(?:datacite\.)?)?(?:oai_)?datacite(?:[-_ ]?v?\d[\d.]*)?(?:[-_+ ](?:xml|json))?$/i,
  ],
  declaresFormats: true,
  xml: (element) => element.name === 'resource' && /datacite\.org|^$/.test(element.namespace ?? ''),
  object: isDataCiteJson,
  select: () => ({ outline: true }),
  prepareRoot: (record) => (record.line === undefined ? inTurns(fromJson(record)) : record),
  doiAt: 'identifier',
}

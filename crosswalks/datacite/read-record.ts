import { type Doi, parseDoi } from '../doi.js'
import { RecordBuilder } from '../engine/record-builder.js'
import { runRules } from '../engine/run.js'
import { CrosswalkError } from '../error.js'
import { loadSource } from '../load.js'
import type { PartialRecord } from '../record/record.js'
import { resolveSettings } from '../settings.js'
import { datacite } from './crosswalk.js'

/**
 * Reads DataCite XML back into the record model, with no fallbacks: what is missing or invalid is
 * absent. For XML that `convert` wrote, this is the record that `convert` gave.
 */
export async function readDataCiteRecord(xml: string): Promise<PartialRecord> {
  const { match } = await loadSource(xml)
  if (match?.crosswalk !== datacite) {
    throw new CrosswalkError(
      'UNKNOWN_FORMAT',
      'the document is not a DataCite record; expected the root <resource>',
    )
  }
  const doi = parseDoi(match.root.get('identifier'))
  const builder = RecordBuilder.verbatim()
  const context = {
    doi: doi ?? ('' as Doi),
    publisher: undefined,
    object: {},
    settings: resolveSettings(undefined),
  }
  await runRules({ ...match, crosswalk: datacite }, builder, context, () => {})
  return doi ? { doi, ...builder.record } : builder.record
}

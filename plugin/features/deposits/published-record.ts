import { writeLargeXml } from '../../../crosswalks/writers/datacite-xml.js'
import { digestOf } from '../../core/digest.js'
import { digestInTurns } from '../../core/large-text.js'
import { Cache } from '../../core/public-record/cache.js'
import { convertRecord } from '../../core/public-record/read.js'
import type { Converted } from '../../core/public-record/tasks.js'
import { REGISTRARS } from '../../core/registrars/index.js'
import type { Deposit } from './deposit.js'
import { type DepositCore, DEPOSITS } from './properties.js'
import { recordOf } from './record.js'
import { FORMAT_ID, objectOf } from './repository.js'

const CACHE_BYTES = 16_000_000
const caches = new WeakMap<DepositCore, Cache<Converted>>()

/**
 * The record as the registrar gets it: the worker converts a deposit like any other object, which
 * takes out markup and contact details. Whatever shows or stores a deposit's record uses this one.
 */
export async function publishedRecord(core: DepositCore, deposit: Deposit): Promise<Converted> {
  const { settings, crosswalks } = core.scope(DEPOSITS)
  const { id, doi, terms } = deposit
  const record = await recordOf(deposit, core.settings.current)
  const { xml } = await writeLargeXml(record)
  const options = {
    object: terms
      ? objectOf(core.site, deposit, terms)
      : { id, formatId: FORMAT_ID, rightsHolder: record.publisher.name },
    links: [],
    publisher: settings.publisher,
    settings: settings.crosswalk,
    maxBytes: REGISTRARS[settings.registrar].maxXmlBytes,
  }
  const cache = caches.get(core) ?? new Cache<Converted>(CACHE_BYTES, (made) => 5 * made.xml.length)
  caches.set(core, cache)
  return cache.get(
    `${await digestInTurns(xml)} ${digestOf(options)}`,
    async () =>
      // The worker will meet the same refusal, and report it. The deposit must stay editable.
      (await convertRecord({ doi, xml, options: { ...options, crosswalks } })) ?? { record, xml },
  )
}

import { readDataCiteRecord } from '../../../crosswalks/datacite/read-record.js'
import type { Doi } from '../../../crosswalks/doi.js'
import { writeXml } from '../../../crosswalks/writers/datacite-xml.js'

/** DataCite's code for a value that is unavailable. */
const UNAVAILABLE = '(:unav)'
/** What EZID writes for an unknown year. As a number it would lose three digits. */
const UNKNOWN_YEAR = '0000' as unknown as number

/** The same record in today's schema. It adds no fact: what is mandatory and missing gets a code. */
export async function upgradeXml(doi: Doi, xml: string): Promise<string> {
  const record = await readDataCiteRecord(xml)
  return writeXml({
    ...record,
    doi,
    creators: record.creators.length > 0 ? record.creators : [{ name: UNAVAILABLE }],
    titles: record.titles.length > 0 ? record.titles : [{ title: UNAVAILABLE }],
    publisher: record.publisher ?? { name: UNAVAILABLE },
    publicationYear: record.publicationYear ?? UNKNOWN_YEAR,
    resourceType: record.resourceType ?? {
      resourceTypeGeneral: 'Other',
      resourceType: UNAVAILABLE,
    },
  })
}

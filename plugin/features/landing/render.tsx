import type { Format } from '../../../crosswalks/writers/formats.js'
import { digestOf } from '../../core/digest.js'
import { Cache } from '../../core/public-record/cache.js'
import { writeRecord } from '../../core/public-record/read.js'
import type { Frame } from '../../web/pages/frame.js'
import { renderPage } from '../../web/pages/send-page.js'
import type { DataLinks } from '../../web/record/data-links.js'
import { LandingPage } from './landing-page.js'
import type { LandingView } from './view.js'

const CACHE_BYTES = 32_000_000

// A key holds all that the answer is made from, and only a view that is public now can give it.
const answers = new Cache<Buffer>(CACHE_BYTES, ({ length }) => length)

export function renderLanding(
  frame: Frame,
  landing: LandingView,
  dataLinks: DataLinks,
): Promise<Buffer> {
  const { digest, url, published, object } = landing
  const key = digestOf(['page', digest, url, published, Boolean(object.archived), frame, dataLinks])
  return answers.get(key, async () =>
    Buffer.from(renderPage(<LandingPage frame={frame} landing={landing} dataLinks={dataLinks} />)),
  )
}

/** Formats that do not list every item of a record, or do not read it at all. */
const NEED_NO_WHOLE_RECORD = ['text', 'datacite-xml']

export async function renderFormat(
  format: Format,
  landing: LandingView,
  findLinks: () => Promise<DataLinks>,
): Promise<Buffer> {
  const { digest, url, record, xml, omitted } = landing
  const downloads = format.name === 'json-ld' ? (await findLinks()).downloads : []
  return answers.get(digestOf([format.name, digest, url, downloads]), async () =>
    omitted && !NEED_NO_WHOLE_RECORD.includes(format.name)
      ? Buffer.from(
          await writeRecord({ doi: record.doi, xml, format: format.name, url, downloads }),
        )
      : Buffer.from(await format.write({ record, xml, url, downloads: async () => downloads })),
  )
}

import { mkdir, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'

export const DEMO_FOLDER = 'demo'
export const EML = 'https://eml.ecoinformatics.org/eml-2.2.0'

const dataset = (title: string, abstract: string, keyword: string): string =>
  `<?xml version="1.0" encoding="UTF-8"?>
<eml:eml xmlns:eml="${EML}">
  <dataset>
    <title>${title}</title>
    <creator><organizationName>Example Field Station</organizationName></creator>
    <pubDate>2024</pubDate>
    <abstract><para>${abstract}</para></abstract>
    <keywordSet><keyword>${keyword}</keyword></keywordSet>
  </dataset>
</eml:eml>
`

/** Two are sound, one is not well-formed XML, one has no title, and one is private. */
const SAMPLES = {
  'public/tides.xml': dataset('Tide heights at the pier', 'Hourly readings of a gauge.', 'tides'),
  'public/snow.xml': dataset('Snow depth on the ridge', 'Weekly readings of ten stakes.', 'snow'),
  'public/wetland.xml': dataset('Frogs & toads of the marsh', 'Calls heard in spring.', 'frogs'),
  'public/soil.xml': dataset('', 'Cores from the lower meadow.', 'soil'),
  'private/nests.xml': dataset('Nest sites of a rare owl', 'Where each nest is.', 'owls'),
}

export async function writeSamples(folder: string): Promise<void> {
  for (const [name, text] of Object.entries(SAMPLES)) {
    const path = join(folder, DEMO_FOLDER, name)
    await mkdir(dirname(path), { recursive: true })
    await writeFile(path, text, { flag: 'wx' })
  }
}

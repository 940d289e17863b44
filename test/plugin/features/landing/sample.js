import { startHost } from '../../../support/host.js'
import { EML } from '../../../support/memory-repository.js'

export const ID = 'doi:10.5072/FK2TIDE'
export const DOI = '10.5072/fk2tide'
export const PAGE = `/doi/landing/${DOI}`
export const TITLE = 'Tide pool census of the Skerrow coast, 2015–2020'

/** Text that would break out of each of the formats, were it not escaped. */
export const HOSTILE = `</script><img src=x onerror=alert(1)><!-- "q" } \\input{x} 5% & $_^ 北京`

const inXml = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')

export function richEml({ title = TITLE, organisation = 'Skerrow Marine Station', para } = {}) {
  const first =
    para ??
    'Monthly counts of invertebrates and algae in 48 tide pools, with the temperature and salinity of each pool at low water. The pools lie along a gradient of wave exposure, and were visited on the lowest tide of every month.'
  return `<eml:eml xmlns:eml="${EML}"><dataset>
  <title>${inXml(title)}</title>
  <creator>
    <individualName><givenName>Odile</givenName><surName>Varnhagen</surName></individualName>
    <organizationName>University of Example</organizationName>
    <userId directory="https://orcid.org">https://orcid.org/0000-0002-1825-0097</userId>
  </creator>
  <creator><individualName><givenName>Tomás</givenName><surName>Ó Rinn</surName></individualName></creator>
  <creator><organizationName>${inXml(organisation)}</organizationName></creator>
  <pubDate>2021-05-04</pubDate>
  <abstract><para>${inXml(first)}</para><para>Counts from the winter of 2017 are missing because of storms.</para></abstract>
  <keywordSet><keyword>intertidal</keyword><keyword>biodiversity</keyword></keywordSet>
  <licensed><licenseName>Creative Commons Attribution 4.0 International</licenseName>
    <url>https://creativecommons.org/licenses/by/4.0/</url></licensed>
  <coverage>
    <geographicCoverage><geographicDescription>Skerrow coast</geographicDescription><boundingCoordinates>
      <westBoundingCoordinate>-9.9</westBoundingCoordinate><eastBoundingCoordinate>-9.6</eastBoundingCoordinate>
      <northBoundingCoordinate>53.4</northBoundingCoordinate><southBoundingCoordinate>53.2</southBoundingCoordinate>
    </boundingCoordinates></geographicCoverage>
    <temporalCoverage><rangeOfDates>
      <beginDate><calendarDate>2015-01-01</calendarDate></beginDate><endDate><calendarDate>2020-12-31</calendarDate></endDate>
    </rangeOfDates></temporalCoverage>
  </coverage>
</dataset></eml:eml>`
}

export function listing(total) {
  return async (id, { offset, limit }) => ({
    total,
    files: Array.from({ length: Math.max(0, Math.min(limit, total - offset)) }, (_, index) => ({
      path: `counts/pool ${offset + index + 1}.csv`,
      size: 48_213 * (index + 1),
      checksum: { algorithm: 'SHA-256', value: '9f86d081884c7d65'.repeat(4) },
      url: `/files/${offset + index + 1}`,
    })),
  })
}

/** A host that has registered the sample. `get` asks for an address, with an `Accept` if given. */
export async function startWithSample(t, fields, properties, given) {
  const host = await startHost(t, properties, given)
  await host.save(ID, {
    metadata: richEml(),
    dataUrl: 'https://data.example.org/tide.zip',
    ...fields,
  })
  const get = (url, accept) => host.app.inject({ url, headers: accept ? { accept } : {} })
  return { ...host, get }
}

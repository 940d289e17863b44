import type { DspaceSandbox } from './routes.js'

/** A few invented items, one of each kind that the plugin treats in its own way. */
export function addSampleItems(dspace: DspaceSandbox): void {
  const author = dspace.addItem({
    entityType: 'Person',
    metadata: {
      'person.familyName': 'Carberry',
      'person.givenName': 'Josiah',
      // ORCID's own fictitious researcher.
      'person.identifier.orcid': '0000-0002-1825-0097',
      'person.affiliation.name': 'Northmere College',
    },
  })
  const work = (title: string, more = {}): Parameters<DspaceSandbox['addItem']>[0] => ({
    metadata: { 'dc.title': title, 'dc.date.issued': '2024-05', 'dc.type': 'Dataset', ...more },
    authors: [author.uuid],
    files: [{ name: 'data.csv', size: 48_210, mediaType: 'text/csv' }],
  })
  const gauges = dspace.addItem(work('River gauge readings'))
  dspace.addVersion(gauges.uuid, { metadata: { 'dc.title': 'River gauge readings, corrected' } })
  dspace.addItem({ ...work('Orchard pollinator counts'), filesEmbargoUntil: '2099-01-01' })
  dspace.addItem(
    work('An article on floods', { 'dc.type': 'Article', 'dc.identifier.doi': '10.5555/12345678' }),
  )
  dspace.addItem({ ...work('Interviews with growers'), restricted: true })
  dspace.importOai()
}

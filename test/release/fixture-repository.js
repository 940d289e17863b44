import { MemoryRepository, PRIVATE, PUBLIC } from '../support/memory-repository.js'

const OTHER_WORK = `<eml:eml xmlns:eml="https://eml.ecoinformatics.org/eml-2.2.0"><dataset>
<title>Snow depth</title><creator><organizationName>Ridge Lab</organizationName></creator>
</dataset></eml:eml>`

/** The repository behind the ledgers in fixtures/releases, as it stood when they were written. */
export function fixtureRepository() {
  const repository = new MemoryRepository()
  repository.put('doi:10.5072/FK2V1', { seriesId: 'doi:10.5072/FK2ALL', obsoletedBy: 'Naïve 🌊' })
  repository.put('Naïve 🌊', { seriesId: 'doi:10.5072/FK2ALL', obsoletes: 'doi:10.5072/FK2V1' })
  repository.put('doi:10.5072/FK2OLD')
  repository.put('hidden.1.1', { accessPolicy: PRIVATE })
  repository.put('embargoed.1.1', { accessPolicy: [{ ...PUBLIC[0], from: '2999-01-01' }] })
  repository.put('broken.1.1', { metadata: '<eml' })
  repository.put('in-doubt', { contacts: [{ email: 'ada@example.org' }] })
  repository.put('queued.1.1')
  // Its id was given out again. Ledgers know it from format 2 on.
  repository.put('reused.1.1', { dateUploaded: '2025-01-01', metadata: OTHER_WORK })
  repository.objects.set('deleted.1.1', 'deleted')
  return repository
}

export const FIXTURE_SETTINGS = {
  'doi.assign': 'true',
  'doi.suffix': 'random',
  'doi.history.days': '0',
}

export async function schemaOf(sqlite) {
  const rows = await sqlite('sqlite_master')
    .whereLike('tbl_name', 'doi%')
    .whereNotNull('sql')
    .orderBy('rowid')
  return rows.filter(({ tbl_name }) => !tbl_name.startsWith('doi_migrations')).map(({ sql }) => sql)
}

import t from 'tap'
import { startHost } from '../../../support/host.js'
import { eml, PRIVATE } from '../../../support/memory-repository.js'
import { sweepOnce } from '../../../support/sweep.js'

t.test(
  'a sweep reads only what may have changed: by its revision, its relations or the settings',
  async (t) => {
    const host = await startHost(t)
    const { doi, repository, save, sandbox } = host
    await save('plain.1.1')
    for (const id of ['same.1.1', 'edited.1.1']) await save(id, { metadataRevision: 1 })
    repository.put('older', { formatId: 'text/csv' })
    await save('newer.1.1', { metadataRevision: new Date(5), obsoletes: 'older' })
    const reads = async () => {
      repository.metadataReads.length = 0
      await sweepOnce(host)
      return [...new Set(repository.metadataReads)].sort()
    }
    await reads()
    t.strictSame(await reads(), ['plain.1.1'], 'one without a revision is always read')

    repository.put('edited.1.1', { metadataRevision: 2, metadata: eml('Edited') })
    repository.put('older', { accessPolicy: PRIVATE })
    t.strictSame(await reads(), ['edited.1.1', 'newer.1.1', 'plain.1.1'])
    t.match(sandbox.record('10.5072/fk2/edited.1.1').xml, /Edited/)
    t.notMatch(sandbox.record('10.5072/fk2/newer.1.1').xml, /IsNewVersionOf/)

    await doi.reload({ 'doi.publisher': 'Renamed' })
    t.equal((await reads()).length, 4)
    repository.put('same.1.1', { accessPolicy: PRIVATE })
    t.strictSame(await reads(), ['plain.1.1'])
    t.match(await doi.status('same.1.1'), { state: 'hidden' })
  },
)

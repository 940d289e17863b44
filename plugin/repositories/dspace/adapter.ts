import type { Repository } from '../../../hooks/repository.js'
import type { DspaceSite } from './site.js'

export interface DspaceRepository extends Repository {
  listObjects(options?: { since?: Date }): AsyncIterable<string>
  /** Ends the requests in flight. Idle connections keep no process alive. */
  close(): Promise<void>
}

/** A key that survives `{ ...repository, getObject }`, by which a host changes one method. */
const SITE = Symbol('DSpace site')

export function asRepository(site: DspaceSite): DspaceRepository {
  const { writeBack } = site
  const repository: DspaceRepository = {
    getObject: (id) => site.getObject(id),
    getMetadata: (id) => site.getMetadata(id),
    listObjects: (options) => site.listObjects(options?.since),
    ...(writeBack && { saveDoi: (id, assigned) => writeBack.save(id, assigned) }),
    close: () => site.client.close(),
    defaults: { 'doi.assign': 'true', 'doi.follow': '30s', 'doi.sweep': 'daily' },
  }
  return Object.assign(repository, { [SITE]: site })
}

export function siteOf(repository: Repository | undefined): DspaceSite | undefined {
  return (repository as { [SITE]?: DspaceSite } | undefined)?.[SITE]
}

import type { Repository } from '../../../hooks/repository.js'
import type { MemberNode } from './member-node.js'

export interface DataoneRepository extends Repository {
  listObjects(options?: { since?: Date }): AsyncIterable<string>
  /** Ends the requests in flight. Idle connections keep no process alive. */
  close(): Promise<void>
}

/** A key that survives `{ ...repository, getObject }`, by which a host changes one method. */
const NODE = Symbol('Member Node')

export function asRepository(node: MemberNode): DataoneRepository {
  const repository: DataoneRepository = {
    getObject: (id) => node.getObject(id),
    getMetadata: (id) => node.getMetadata(id),
    listObjects: (options) => node.listObjects(options?.since),
    doiOwner: () => node.doiOwner(),
    close: () => node.close(),
    defaults: {
      'doi.nodeUrl': node.baseUrl,
      'doi.follow': '1m',
      'doi.sweep': 'daily',
      // The API does not tell whether an object came in by Metacat's older one.
      'doi.legacyIds': 'false',
    },
  }
  return Object.assign(repository, { [NODE]: node })
}

export function memberNodeOf(repository: Repository): MemberNode | undefined {
  return (repository as { [NODE]?: MemberNode })[NODE]
}

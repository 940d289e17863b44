import { doiOfId } from '../../../hooks/assignment.js'
import {
  idsOf,
  impliedRelations,
  type Relation,
  RELATION_TYPES,
  statedRelations,
} from '../../../hooks/relations.js'
import type { RepositoryObject } from '../../../hooks/repository.js'
import type { Job } from '../ledger/queue.js'
import type { ObjectName } from '../ledger/ref.js'
import {
  addRelations,
  findRelations,
  removeRelations,
  type StoredRelations,
} from '../ledger/relations.js'
import { refIn, type Scope } from './scope.js'
import type { SharedReads } from './shared-reads.js'

const keyOf = ({ kind, id }: Relation): string => `${kind} ${id}`

/**
 * Keeps one object's relations. Each is stored before the other object is read, and an object queues
 * its dependants after it has changed. So either the reader sees the change, or it is queued.
 */
export class RelatedObjects {
  /** The object's relations as this job has found them. */
  readonly relations: Relation[] = []
  private readonly name: ObjectName
  private readonly storedKeys: Set<string>

  constructor(
    private readonly scope: Scope,
    id: string,
    private readonly stored: StoredRelations,
    private readonly readOnly = false,
  ) {
    this.name = { repository: scope.repository, id }
    this.storedKeys = new Set(stored.outgoing.map(keyOf))
  }

  static async of(scope: Scope, id: string, { readOnly = false } = {}): Promise<RelatedObjects> {
    return new RelatedObjects(
      scope,
      id,
      await findRelations(scope.ledger.db, refIn(scope, id)),
      readOnly,
    )
  }

  get incoming(): Relation[] {
    return this.stored.incoming
  }

  async addFrom(object: RepositoryObject): Promise<void> {
    const isSeries = object.id !== this.name.id
    await this.add(
      isSeries
        ? [{ kind: 'head', id: object.id }]
        : [...statedRelations(object), ...impliedRelations(object, this.incoming)],
    )
  }

  async add(relations: Relation[]): Promise<void> {
    for (const relation of relations) this.relations.push(relation)
    const added = relations.filter((relation) => !this.storedKeys.has(keyOf(relation)))
    if (!this.readOnly) await addRelations(this.scope.ledger.db, this.name, added)
  }

  async removeStale(): Promise<void> {
    const current = new Set(this.relations.map(keyOf))
    const stale = this.stored.outgoing.filter((relation) => !current.has(keyOf(relation)))
    await removeRelations(this.scope.ledger.db, this.name, stale)
  }

  /** Queues those whose records link here, and those that may not know yet that they should. */
  async enqueueDependants({ ref, lane, unattended }: Job, reads: SharedReads): Promise<void> {
    const { ledger, settings, repository } = this.scope
    const { incoming } = await reads.relations(ref)
    const dependants = incoming.filter(({ kind }) => RELATION_TYPES[kind])
    const unaware = this.relations.filter(({ kind, id }) =>
      kind === 'series' ? doiOfId(id, settings) : kind === 'obsoletes' || kind === 'member',
    )
    // Whoever asked for this object did not ask for its relatives. But a series is its newest version.
    const series = [
      ...idsOf(incoming, 'head'),
      ...idsOf(incoming, 'version'),
      ...idsOf(this.relations, 'series'),
    ]
    const ids = new Set([...dependants, ...unaware].map(({ id }) => id))
    await ledger.enqueueAll(
      [...ids].map((id) => ({
        repository,
        id,
        caller: 'recheck',
        lane,
        unattended: unattended || !series.includes(id),
      })),
    )
  }
}

import { doiOfId } from '../../hooks/assignment.js'
import { impliedTies, RELATION_TYPES, statedTies, type Tie } from '../../hooks/relations.js'
import type { RepositoryObject } from '../../hooks/repository.js'
import type { Lane } from '../ledger/enqueue.js'
import type { ObjectName } from '../ledger/ref.js'
import { addTies, findTies, removeTies, type Ties } from '../ledger/ties.js'
import { refIn, type Scope } from './scope.js'

const keyOf = ({ relation, id }: Tie): string => `${relation} ${id}`

/**
 * Keeps one object's ties. A tie is stored before the other object is read, and an object wakes
 * its dependants after it has changed. So either the reader sees the change, or it is woken.
 */
export class Neighbours {
  /** The object's ties as this look has found them. */
  readonly ties: Tie[] = []
  private readonly name: ObjectName
  private readonly storedKeys: Set<string>

  private constructor(
    private readonly scope: Scope,
    id: string,
    private readonly stored: Ties,
    private readonly readOnly: boolean,
  ) {
    this.name = { repository: scope.repository, id }
    this.storedKeys = new Set(stored.outgoing.map(keyOf))
  }

  static async of(scope: Scope, id: string, { readOnly = false } = {}): Promise<Neighbours> {
    return new Neighbours(scope, id, await findTies(scope.ledger.db, refIn(scope, id)), readOnly)
  }

  get incoming(): Tie[] {
    return this.stored.incoming
  }

  async tieUp(object: RepositoryObject): Promise<void> {
    const isSeries = object.id !== this.name.id
    await this.tie(
      isSeries
        ? [{ relation: 'head', id: object.id }]
        : [...statedTies(object), ...impliedTies(object, this.incoming)],
    )
  }

  async tie(ties: Tie[]): Promise<void> {
    for (const tie of ties) this.ties.push(tie)
    const added = ties.filter((tie) => !this.storedKeys.has(keyOf(tie)))
    if (!this.readOnly) await addTies(this.scope.ledger.db, this.name, added)
  }

  async dropStaleTies(): Promise<void> {
    const current = new Set(this.ties.map(keyOf))
    const stale = this.stored.outgoing.filter((tie) => !current.has(keyOf(tie)))
    await removeTies(this.scope.ledger.db, this.name, stale)
  }

  /** Queues those whose records link here, and those that may not know yet that they should. */
  async wake(lane: Lane): Promise<void> {
    const { ledger, settings, repository } = this.scope
    const { incoming } = await findTies(ledger.db, refIn(this.scope, this.name.id))
    const dependants = incoming.filter(({ relation }) => RELATION_TYPES[relation])
    const unaware = this.ties.filter(({ relation, id }) =>
      relation === 'series'
        ? doiOfId(id, settings)
        : relation === 'obsoletes' || relation === 'member',
    )
    for (const id of new Set([...dependants, ...unaware].map((tie) => tie.id))) {
      await ledger.enqueue({ repository, id }, { caller: 'neighbour', lane })
    }
  }
}

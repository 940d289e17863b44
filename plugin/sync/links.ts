import { type Doi, parseDoi } from '../../crosswalks/doi.js'
import type { Link } from '../../crosswalks/every-object.js'
import { objectUrl } from '../../crosswalks/object.js'
import { earliest } from '../../hooks/access.js'
import { doiOfId, foreignDoi } from '../../hooks/assignment.js'
import { DoiError } from '../../hooks/errors.js'
import { idsOf, RELATION_TYPES, type Tie } from '../../hooks/relations.js'
import type { RepositoryObject } from '../../hooks/repository.js'
import { findObject } from '../ledger/objects.js'
import { findRegistration } from '../ledger/registrations.js'
import { unknownToHost } from './host.js'
import type { Neighbours } from './neighbours.js'
import { refIn, type Scope } from './scope.js'
import { type Sighting, sightOther, unseen } from './sighting.js'

/** A record's links to other objects of the repository: to public ones only. */
export class Links {
  readonly links: Link[] = []
  readonly warnings: string[] = []
  /** When a neighbour's embargo or lease ends. */
  changesAt: number | null = null
  /** The host failed to answer for a neighbour, whose link is therefore left out for now. */
  incomplete = false

  private constructor(
    private readonly scope: Scope,
    private readonly neighbours: Neighbours,
  ) {}

  /** `id` differs from the object's where it is a series, and the object its head. */
  static async of(
    scope: Scope,
    neighbours: Neighbours,
    id: string,
    object: RepositoryObject,
  ): Promise<Links> {
    const links = new Links(scope, neighbours)
    await (id === object.id ? links.ofObject() : links.ofSeries(id, object))
    return links
  }

  private async ofObject(): Promise<void> {
    for (const tie of this.neighbours.ties) {
      if (!RELATION_TYPES[tie.relation] || (tie.relation === 'series' && !parseDoi(tie.id)))
        continue
      const seen = await this.look(tie.id)
      if (seen.is === 'public') await this.add(tie, seen.object)
    }
  }

  /** Follows `obsoletes` from the head, and from every version known to name the series. */
  private async ofSeries(seriesId: string, head: RepositoryObject): Promise<void> {
    const versions = [head]
    const candidates = new Set([
      head.id,
      head.obsoletes,
      ...idsOf(this.neighbours.incoming, 'series'),
    ])
    for (const id of candidates) {
      if (id === undefined || id === head.id || id === seriesId) continue
      await this.neighbours.tie([{ relation: 'version', id }])
      const seen = await this.look(id)
      if (seen.is !== 'public' || seen.object.seriesId !== seriesId) continue
      versions.push(seen.object)
      candidates.add(seen.object.obsoletes)
    }
    versions.sort((a, b) => (a.id < b.id ? -1 : 1))
    for (const version of versions) await this.add({ relation: 'version', id: version.id }, version)
  }

  private async look(id: string): Promise<Sighting> {
    try {
      const seen = await sightOther(this.scope, id)
      const isKnown =
        seen.is === 'unknown' &&
        (await findObject(this.scope.ledger.db, { ref: refIn(this.scope, id) }))?.state
      if (isKnown) throw unknownToHost('getObject', id)
      this.changesAt = earliest(this.changesAt, seen.changesAt)
      return seen
    } catch (error) {
      if (!(error instanceof DoiError)) throw error
      this.incomplete = true
      this.warnings.push(`A link is left out for now. ${error.message}`)
      return unseen('unknown')
    }
  }

  private async add({ relation, id }: Tie, object: RepositoryObject): Promise<void> {
    const relationType = RELATION_TYPES[relation]
    if (!relationType) return
    const doi = await this.doiOf(id, id === object.id ? object.doi : undefined)
    const { nodeUrl } = this.scope.settings
    const url = nodeUrl ? objectUrl(nodeUrl, id) : object.url
    if (doi) this.links.push({ relationType, identifier: doi, type: 'DOI' })
    else if (relation === 'series') return
    else if (url) this.links.push({ relationType, identifier: url, type: 'URL' })
    else
      this.warnings.push(
        `The link to ${id} is left out: it has no DOI and no url. Set doi.nodeUrl.`,
      )
  }

  private async doiOf(id: string, held: string | undefined): Promise<Doi | null> {
    const { ledger, settings } = this.scope
    const registration = await findRegistration(ledger.db, { ref: refIn(this.scope, id) })
    if (registration) return registration.shown ? registration.doi : null
    const doi =
      doiOfId(id, settings) ?? doiOfId(held ?? '', settings) ?? foreignDoi({ id, doi: held })
    const belongsToAnother = doi && (await findRegistration(ledger.db, { doi }))?.ref
    return doi && (!belongsToAnother || belongsToAnother === refIn(this.scope, id)) ? doi : null
  }
}

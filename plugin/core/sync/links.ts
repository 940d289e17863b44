import { type Doi, parseDoi } from '../../../crosswalks/doi.js'
import type { Link } from '../../../crosswalks/every-object.js'
import { objectUrl } from '../../../crosswalks/object.js'
import type { RelatedIdentifier } from '../../../crosswalks/record/record.js'
import { earliest } from '../../../hooks/access.js'
import { doiOfId, foreignDoi, isOurs } from '../../../hooks/assignment.js'
import { DoiError } from '../../../hooks/errors.js'
import { idsOf, type Relation, RELATION_TYPES } from '../../../hooks/relations.js'
import type { RepositoryObject } from '../../../hooks/repository.js'
import type { Settings } from '../config/settings.js'
import { findObject } from '../ledger/objects.js'
import { findRegistration } from '../ledger/registrations.js'
import { unknownToHost } from './host-client.js'
import { notPublic, type ObjectState, readUnlessDeleted } from './read-object.js'
import type { RelatedObjects } from './related-objects.js'
import { refIn, type Scope } from './scope.js'

/** Whether it is one of the links that the plugin makes itself, to an object of the repository. */
export function isLinkWithin(link: RelatedIdentifier, settings: Settings, ownUrl = ''): boolean {
  const { relatedIdentifier: target, relationType } = link
  if (!Object.values<string | null>(RELATION_TYPES).includes(relationType)) return false
  const hostOf = (url = ''): string => (URL.canParse(url) ? new URL(url).host : '')
  const isOnSite =
    hostOf(target) !== '' && [settings.nodeUrl, ownUrl].map(hostOf).includes(hostOf(target))
  return isOnSite || isOurs(parseDoi(target), settings)
}

/** A record's links to other objects of the repository: to public ones only. */
export class Links {
  readonly links: Link[] = []
  readonly warnings: string[] = []
  /** When a related object's embargo or lease ends. */
  changesAt: number | null = null
  /** The host failed to answer for a related object, whose link is therefore left out for now. */
  incomplete = false
  /** What the host said of each object that was asked for. */
  readonly read = new Map<string, ObjectState>()

  private constructor(
    private readonly scope: Scope,
    private readonly related: RelatedObjects,
  ) {}

  /** `id` differs from the object's where it is a series, and the object its head. */
  static async of(
    scope: Scope,
    related: RelatedObjects,
    id: string,
    object: RepositoryObject,
  ): Promise<Links> {
    const links = new Links(scope, related)
    await (id === object.id ? links.ofObject() : links.ofSeries(id, object))
    return links
  }

  private async ofObject(): Promise<void> {
    for (const relation of this.related.relations) {
      if (!RELATION_TYPES[relation.kind] || (relation.kind === 'series' && !parseDoi(relation.id)))
        continue
      const current = await this.readRelated(relation.id)
      if (current.is === 'public') await this.add(relation, current.object)
    }
  }

  /** Follows `obsoletes` from the head, and from every version known to name the series. */
  private async ofSeries(seriesId: string, head: RepositoryObject): Promise<void> {
    const versions = [head]
    const candidates = new Set([head.id, head.obsoletes, ...idsOf(this.related.incoming, 'series')])
    for (const id of candidates) {
      if (id === undefined || id === head.id || id === seriesId) continue
      await this.related.add([{ kind: 'version', id }])
      const current = await this.readRelated(id)
      if (current.is !== 'public' || current.object.seriesId !== seriesId) continue
      versions.push(current.object)
      candidates.add(current.object.obsoletes)
    }
    versions.sort((a, b) => (a.id < b.id ? -1 : 1))
    for (const version of versions) await this.add({ kind: 'version', id: version.id }, version)
  }

  private async readRelated(id: string): Promise<ObjectState> {
    try {
      const current = await readUnlessDeleted(this.scope, id)
      const isKnown =
        current.is === 'unknown' &&
        (await findObject(this.scope.ledger.db, { ref: refIn(this.scope, id) }))?.state
      if (isKnown) throw unknownToHost('getObject', id)
      this.read.set(id, current)
      this.changesAt = earliest(this.changesAt, current.changesAt)
      return current
    } catch (error) {
      if (!(error instanceof DoiError)) throw error
      this.incomplete = true
      this.warnings.push(`A link is left out for now. ${error.message}`)
      return notPublic('unknown')
    }
  }

  private async add({ kind, id }: Relation, object: RepositoryObject): Promise<void> {
    const relationType = RELATION_TYPES[kind]
    if (!relationType) return
    const doi = await this.doiOf(id, id === object.id ? object.doi : undefined)
    const { nodeUrl } = this.scope.settings
    const url = nodeUrl ? objectUrl(nodeUrl, id) : object.url
    if (doi) this.links.push({ relationType, identifier: doi, type: 'DOI' })
    else if (kind === 'series') return
    else if (url) this.links.push({ relationType, identifier: url, type: 'URL' })
    else
      this.warnings.push(
        `The link to ${id} is left out: it has no DOI and no url. Set doi.nodeUrl.`,
      )
  }

  private async doiOf(id: string, held: string | undefined): Promise<Doi | null> {
    const { ledger, settings } = this.scope
    const registration = await findRegistration(ledger.db, { ref: refIn(this.scope, id) })
    if (registration) return registration.disclosed ? registration.doi : null
    const doi =
      doiOfId(id, settings) ?? doiOfId(held ?? '', settings) ?? foreignDoi({ id, doi: held })
    const belongsToAnother = doi && (await findRegistration(ledger.db, { doi }))?.ref
    return doi && (!belongsToAnother || belongsToAnother === refIn(this.scope, id)) ? doi : null
  }
}

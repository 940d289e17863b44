import { type Doi, parseDoi } from '../../crosswalks/doi.js'
import { claims } from '../../crosswalks/engine/crosswalk.js'
import {
  convert,
  dublinCore,
  formatClass,
  isClaimed,
  isResourceMap,
  type LoadedSource,
} from '../../crosswalks/index.js'
import { type Assignment, assignmentOf } from '../../hooks/assignment.js'
import type { RepositoryObject } from '../../hooks/repository.js'
import type { Publication, Registration } from '../../hooks/step.js'
import { type Target, targetOf } from '../../hooks/target.js'
import { REGISTRARS } from '../registrars/index.js'
import { unknownToHost } from './host.js'
import { Links } from './links.js'
import type { Neighbours } from './neighbours.js'
import type { Scope } from './scope.js'

export interface Rendition extends Publication {
  title: string
  warnings: string[]
}

/** A public object on its way to a record. It reads the host and the ledger, never the registrar. */
export class Draft {
  links: Links | undefined
  private source: Promise<LoadedSource | null> | undefined
  private latest: { doi: Doi; rendition: Rendition } | undefined

  /** `id` differs from the object's where it is a series, and the object its head. */
  constructor(
    private readonly scope: Scope,
    private readonly neighbours: Neighbours,
    readonly id: string,
    readonly object: RepositoryObject,
  ) {}

  /** For an object that has no DOI in the ledger. Metadata is read only if it could decide. */
  async assignment(eligible: boolean): Promise<Assignment> {
    const { id, object, scope } = this
    if (id !== object.id) return assignmentOf({ id, eligible: false }, scope.settings)
    const candidate = { id, doi: object.doi, eligible }
    const plain = assignmentOf(candidate, scope.settings)
    const settled =
      plain.gets === 'foreign' || (plain.gets === 'known' && plain.origin !== 'legacy')
    const mayHoldOne = claims(dublinCore, object.formatId)
    if (settled || (plain.gets === 'none' && !mayHoldOne)) return plain
    return assignmentOf({ ...candidate, identifiers: await this.identifiers() }, scope.settings)
  }

  /** What the metadata holds in `dc.identifier` and the like. */
  async identifiers(): Promise<string[]> {
    return [...((await this.load())?.identifiers ?? [])]
  }

  target(doi: Doi): Target | null {
    const { id, object, scope } = this
    const subject = {
      id,
      url: object.url,
      landingUrl: scope.settings.siteUrl && scope.site.landingUrl(doi),
      formatClass: formatClass(object.formatId, scope.crosswalks),
    }
    return targetOf(subject, doi, scope.settings)
  }

  async render(doi: Doi): Promise<Rendition> {
    if (this.latest?.doi === doi) return this.latest.rendition
    const { settings, crosswalks } = this.scope
    const source = await this.load()
    this.links ??= await Links.of(this.scope, this.neighbours, this.id, this.object)
    const { xml, record, warnings, onlyFallbacks } = await convert(source, {
      doi,
      crosswalks,
      object: this.object,
      links: this.links.links,
      publisher: settings.publisher,
      strict: settings.strict,
      settings: settings.crosswalk,
      maxBytes: REGISTRARS[settings.registrar].maxXmlBytes,
    })
    const rendition = {
      xml,
      onlyFallbacks,
      target: this.target(doi),
      title: record.titles[0]?.title ?? '',
      warnings: [...this.formatWarnings(), ...warnings, ...this.links.warnings],
    }
    this.latest = { doi, rendition }
    return rendition
  }

  /** Where the host has come to hold another DOI than the ledger. */
  disagreements({ doi, shown }: Registration): string[] {
    const held = this.id === this.object.id ? parseDoi(this.object.doi) : null
    if (!shown || !held || held === doi) return []
    return [
      `The repository gives the DOI ${held}, but the object keeps ${doi}, which it had first.`,
    ]
  }

  /** A misspelt formatId would otherwise give a thin record without a word. */
  private formatWarnings(): string[] {
    const { formatId } = this.object
    const isMediaType = /^[a-z]+\/[\w.+-]+(?:;|$)/.test(formatId)
    if (isMediaType || formatClass(formatId, this.scope.crosswalks) === 'metadata') return []
    return [
      `The formatId "${formatId}" names no metadata format, so the object counts as data and is not read.`,
    ]
  }

  private load(): Promise<LoadedSource | null> {
    return (this.source ??= this.read())
  }

  private async read(): Promise<LoadedSource | null> {
    const { host, crosswalks } = this.scope
    const { id, formatId } = this.object
    const claimed = isClaimed(formatId, crosswalks)
    if (!claimed && (formatClass(formatId) === 'data' || isResourceMap(formatId))) return null
    const source = await host.loadMetadata(this.object, crosswalks)
    if (!source && claimed) throw unknownToHost('getMetadata', id)
    return source
  }
}

/** Stands in for a DOI that is not chosen yet, to see whether a record can be made at all. */
export function placeholderDoi({ settings }: Scope): Doi {
  return `${settings.shoulders[0].start}xxxx-xxxx` as Doi
}

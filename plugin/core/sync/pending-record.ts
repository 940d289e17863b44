import { type Doi, parseDoi } from '../../../crosswalks/doi.js'
import { claims } from '../../../crosswalks/engine/crosswalk.js'
import {
  convert,
  dublinCore,
  formatClass,
  isClaimed,
  isResourceMap,
} from '../../../crosswalks/index.js'
import { writeXml } from '../../../crosswalks/writers/datacite-xml.js'
import { type Assignment, assignmentOf } from '../../../hooks/assignment.js'
import { type ContentVersion, nextContentVersion } from '../../../hooks/content-version.js'
import type { RepositoryObject } from '../../../hooks/repository.js'
import type { Publication, Registration } from '../../../hooks/step.js'
import type { Claimant } from '../../../hooks/takeover.js'
import { type Target, targetOf } from '../../../hooks/target.js'
import { REGISTRARS } from '../registrars/index.js'
import { type LoadedMetadata, unknownToHost } from './host-client.js'
import { Links } from './links.js'
import type { RelatedObjects } from './related-objects.js'
import type { Scope } from './scope.js'

export interface BuiltRecord extends Publication {
  title: string
  warnings: string[]
}

/** A public object on its way to a record. It reads the host and the ledger, never the registrar. */
export class PendingRecord {
  links: Links | undefined
  private source: Promise<LoadedMetadata | null> | undefined
  private latest: { doi: Doi; built: BuiltRecord } | undefined

  /** `id` differs from the object's where it is a series, and the object its head. */
  constructor(
    private readonly scope: Scope,
    private readonly related: RelatedObjects,
    readonly id: string,
    readonly object: RepositoryObject,
    /** Runs once the metadata has been read, and may throw to keep it from being used. */
    private readonly afterReading?: () => Promise<void>,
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

  /** What ties the object to a record that the registrar has already. */
  async claimant(doi: Doi): Promise<Claimant> {
    const { id, addresses } = this.bareClaimant(doi)
    const own = (await this.identifiers()).filter((text) => /^(?:https?|hdl):/i.test(text))
    return { id, addresses: [...addresses, ...own], title: (await this.build(doi)).title }
  }

  /** As much of that as is known without the metadata. */
  bareClaimant(doi: Doi): Claimant {
    const target = this.target(doi)
    return { id: this.id, addresses: target ? [target.url] : [], title: null }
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

  /** `sent` is the version that the registrar has. */
  async build(doi: Doi, sent: ContentVersion | null = null): Promise<BuiltRecord> {
    const { settings, crosswalks } = this.scope
    const { source = null, digest } = (await this.load()) ?? {}
    const contentVersion = digest ? nextContentVersion(sent, digest) : null
    const { latest } = this
    if (latest?.doi === doi && latest.built.contentVersion?.version === contentVersion?.version)
      return latest.built
    this.links ??= await Links.of(this.scope, this.related, this.id, this.object)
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
    const built = {
      xml: contentVersion ? writeXml({ ...record, version: contentVersion.version }) : xml,
      onlyFallbacks,
      contentVersion,
      target: this.target(doi),
      title: record.titles[0]?.title ?? '',
      warnings: [...this.formatWarnings(), ...warnings, ...this.links.warnings],
    }
    this.latest = { doi, built }
    return built
  }

  /** Where the host has come to hold another DOI than the ledger. */
  disagreements({ doi, disclosed }: Registration): string[] {
    const held = this.id === this.object.id ? parseDoi(this.object.doi) : null
    if (!disclosed || !held || held === doi) return []
    return [
      `The repository gives the DOI ${held}, but the object keeps ${doi}, which it had first.`,
    ]
  }

  /** A misspelt formatId, or plain XML or JSON, would otherwise give a thin record without a word. */
  private formatWarnings(): string[] {
    const { formatId } = this.object
    const isMediaType = /^[a-z]+\/(?!xml\b|json\b)[\w.+-]+(?:;|$)/.test(formatId)
    if (isMediaType || formatClass(formatId, this.scope.crosswalks) === 'metadata') return []
    return [
      `The formatId "${formatId}" names no metadata format, so the object counts as data and is not read.`,
    ]
  }

  /** What the metadata holds in `dc.identifier` and the like. */
  private async identifiers(): Promise<string[]> {
    return (await this.load())?.source.identifiers ?? []
  }

  private load(): Promise<LoadedMetadata | null> {
    return (this.source ??= this.read())
  }

  private async read(): Promise<LoadedMetadata | null> {
    const { host, crosswalks } = this.scope
    const { id, formatId } = this.object
    const claimed = isClaimed(formatId, crosswalks)
    if (!claimed && (formatClass(formatId) === 'data' || isResourceMap(formatId))) return null
    const source = await host.loadMetadata(this.object, crosswalks)
    if (!source && claimed) throw unknownToHost('getMetadata', id)
    await this.afterReading?.()
    return source
  }
}

/** Stands in for a DOI that is not chosen yet, to see whether a record can be made at all. */
export function placeholderDoi({ settings }: Scope): Doi {
  return `${settings.shoulders[0].start}xxxx-xxxx` as Doi
}

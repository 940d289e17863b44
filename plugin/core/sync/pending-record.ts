import { type Doi, parseDoi } from '../../../crosswalks/doi.js'
import { claims } from '../../../crosswalks/engine/crosswalk.js'
import {
  type Conversion,
  convert,
  dublinCore,
  formatClass,
  isClaimed,
  isResourceMap,
} from '../../../crosswalks/index.js'
import type {
  DataCiteRecord,
  Property,
  RelatedIdentifier,
} from '../../../crosswalks/record/record.js'
import { writeLargeXml } from '../../../crosswalks/writers/datacite-xml.js'
import { type Assignment, assignmentOf, assignmentUnder } from '../../../hooks/assignment.js'
import { type ContentVersion, nextContentVersion } from '../../../hooks/content-version.js'
import type { RepositoryObject } from '../../../hooks/repository.js'
import type { Kept, Publication, Registration } from '../../../hooks/step.js'
import type { Claimant } from '../../../hooks/takeover.js'
import { type Target, targetOf } from '../../../hooks/target.js'
import { turnIfLarge } from '../large-text.js'
import { REGISTRARS } from '../registrars/index.js'
import { type LoadedMetadata, unknownToHost } from './host-client.js'
import { keptFrom, withKept } from './keep.js'
import { isLinkWithin, Links } from './links.js'
import { recordIn } from './registrar-copy.js'
import type { RelatedObjects } from './related-objects.js'
import type { Scope } from './scope.js'

export interface BuiltRecord extends Publication {
  record: DataCiteRecord
  title: string
  warnings: string[]
  fallbacks: Property[]
  /** What casts doubt on its citation. */
  doubts: string[]
}

/** A public object on its way to a record. It reads the host and the ledger, never the registrar. */
export class PendingRecord {
  links: Links | undefined
  /** Our record replaces all that a takeover has kept. */
  replaces: boolean
  private source: Promise<LoadedMetadata | null> | undefined
  private latest: { doi: Doi; built: BuiltRecord } | undefined
  private merged: { own: BuiltRecord; built: BuiltRecord; from: Kept | null } | undefined

  /** `id` differs from the object's where it is a series, and the object its head. */
  constructor(
    private readonly scope: Scope,
    private readonly related: RelatedObjects,
    readonly id: string,
    readonly object: RepositoryObject,
    /** Runs once the metadata has been read, and may throw to keep it from being used. */
    private readonly afterReading?: () => Promise<void>,
  ) {
    this.replaces = scope.settings.takeover === 'replace'
  }

  /** For an object that has no DOI in the ledger. Metadata is read only if it could decide. */
  async assignment(eligible: boolean): Promise<Assignment> {
    const { id, object, scope } = this
    if (id !== object.id) return assignmentOf({ id, eligible: false }, scope.settings)
    const owner = scope.host.doiOwner
    if (owner) return assignmentUnder(owner.name, object, scope.settings)
    const candidate = { id, doi: object.doi, eligible: eligible && !object.excluded }
    const plain = assignmentOf(candidate, scope.settings)
    const settled =
      plain.gets === 'foreign' || (plain.gets === 'known' && plain.origin !== 'legacy')
    const mayHoldOne = claims(dublinCore, object.formatId)
    if (settled || (plain.gets === 'none' && !mayHoldOne)) return plain
    return assignmentOf({ ...candidate, identifiers: await this.identifiers() }, scope.settings)
  }

  /** Whether the host shows that DOI, or any other in its place. */
  async showsDoi(doi: Doi): Promise<boolean> {
    if (this.object.doi || parseDoi(this.id) === doi) return true
    return (await this.identifiers()).some((text) => parseDoi(text) === doi)
  }

  /** False where the record is made without `getMetadata`. */
  get hasMetadata(): boolean {
    const { formatId } = this.object
    if (isClaimed(formatId, this.scope.crosswalks)) return true
    return formatClass(formatId) !== 'data' && !isResourceMap(formatId)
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

  /** The record for that DOI, with what a takeover keeps. */
  async buildFor(known: Registration): Promise<BuiltRecord> {
    const own = await this.build(known.doi, known.contentVersion)
    if (this.replaces || (!known.kept && known.content !== 'inherited')) return own
    const { merged } = this
    if (merged?.own === own && [merged.from, merged.built.kept].includes(known.kept))
      return merged.built
    // A ledger of format 1 has only the inherited XML.
    const inherited = known.kept ?? keptFrom(await recordIn(known.xml))
    const isOwnLink = (link: RelatedIdentifier): boolean =>
      isLinkWithin(link, this.scope.settings, own.target?.url)
    await turnIfLarge(own.xml)
    const { record, kept, warnings } = withKept(own.record, inherited, {
      ...own,
      isOwnLink,
      keepsCitation: this.object.keepsCitation,
    })
    const built = {
      ...{ ...own, record, kept, xml: (await writeLargeXml(record)).xml },
      title: record.titles[0]?.title ?? '',
      warnings: own.onlyFallbacks ? own.warnings : [...own.warnings, ...warnings],
    }
    this.merged = { own, built, from: known.kept }
    return built
  }

  /** The host's own record. `sent` is the version that the registrar has. */
  async build(doi: Doi, sent: ContentVersion | null = null): Promise<BuiltRecord> {
    const { settings, crosswalks } = this.scope
    const { source = null, digest } = (await this.load()) ?? {}
    const contentVersion = digest ? nextContentVersion(sent, digest) : null
    const { latest } = this
    if (latest?.doi === doi && latest.built.contentVersion?.version === contentVersion?.version)
      return latest.built
    this.links ??= await Links.of(this.scope, this.related, this.id, this.object)
    const conversion = await convert(source, {
      doi,
      crosswalks,
      object: this.object,
      links: this.links.links,
      publisher: settings.publisher,
      strict: settings.strict,
      settings: settings.crosswalk,
      maxBytes: REGISTRARS[settings.registrar].maxXmlBytes,
    })
    const { warnings, onlyFallbacks, fallbacks } = conversion
    const record = {
      ...conversion.record,
      ...(contentVersion && { version: contentVersion.version }),
    }
    const built = {
      ...{ record, onlyFallbacks, fallbacks, kept: null },
      xml: contentVersion ? (await writeLargeXml(record)).xml : conversion.xml,
      doubts: doubtsAbout(conversion),
      contentVersion,
      target: this.target(doi),
      owner: this.scope.host.doiOwner?.name,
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
    if (!this.hasMetadata) return null
    const source = await host.loadMetadata(this.object, crosswalks)
    if (!source && isClaimed(formatId, crosswalks)) throw unknownToHost('getMetadata', id)
    await this.afterReading?.()
    return source
  }
}

const DOUBTFUL_FALLBACKS: Partial<Record<Property, string>> = {
  titles: 'the metadata gives no title',
  creators: 'the metadata gives no creator',
}

function doubtsAbout({ fallbacks, notices }: Conversion): string[] {
  const warned = notices.filter(({ citation }) => citation).map(({ message }) => message)
  // An object without metadata takes its fallbacks without a warning.
  return warned.length > 0
    ? warned.slice(0, 5)
    : fallbacks.flatMap((property) => DOUBTFUL_FALLBACKS[property] ?? [])
}

/** Stands in for a DOI that is not chosen yet, to see whether a record can be made at all. */
export function placeholderDoi({ settings }: Scope): Doi {
  return `${settings.shoulders[0].start}xxxx-xxxx` as Doi
}

export interface AccessRule {
  /** `public`, or DSpace's `Anonymous`, makes the object public. */
  subject: string
  permission: 'read' | 'write' | 'changePermission'
  /** The end of an embargo. A date without a time means the start of that day, in UTC. */
  from?: string | Date
  /** The end of a lease. A date without a time means the end of that day, in UTC. */
  until?: string | Date
}

/** What a repository knows about one object, apart from its descriptive metadata. */
export interface RepositoryObject {
  /** Up to 800 characters, case-sensitive. It may itself be a DOI. */
  id: string
  formatId: string
  rightsHolder: string
  dateUploaded: string | Date
  /** Absent means private. */
  accessPolicy?: AccessRule[]
  /** A DOI that the host already holds for the object. */
  doi?: string
  /**
   * Gives the object no new DOI, and says why. One that it has is still kept up to date.
   * `until` is when to ask again, where the reason will pass.
   */
  excluded?: { reason: string; until?: string | Date }
  /**
   * Anything that changes whenever the answer of `getMetadata` does: a checksum or a time.
   * With it, a sweep does not read the metadata of an unchanged object.
   */
  metadataRevision?: string | number | Date
  /** A takeover keeps the registered title and creators, until the repository's own change. */
  keepsCitation?: boolean
  seriesId?: string
  obsoletes?: string
  obsoletedBy?: string
  /** The resource maps that contain it. */
  partOf?: string[]
  /** Of a resource map: they are looked at again when it changes. */
  members?: string[]
  archived?: boolean
  size?: number
  /** The DOI's target. It wins over `doi.url.*`. */
  url?: string
  /** Where the data is. */
  dataUrl?: string
  /** Notified of the DOI by mail; never sent to the registrar. */
  contacts?: { email: string; name?: string }[]
}

/** The address of an object at a DataONE Member Node. */
export function objectUrl(nodeUrl: string, id: string): string {
  return `${nodeUrl.replace(/\/+$/, '')}/v2/object/${encodeURIComponent(id)}`
}

/** Which state of its content a record describes, in a repository that edits objects in place. */
export interface ContentVersion {
  version: string
  /** Of the metadata. Null where the version is an earlier system's. */
  digest: string | null
}

const FIRST_VERSION = '1.0'

/** The last number of the version is raised when the content has changed since it was sent. */
export function nextContentVersion(sent: ContentVersion | null, digest: string): ContentVersion {
  if (!sent) return { version: FIRST_VERSION, digest }
  if (sent.digest === null || sent.digest === digest) return { version: sent.version, digest }
  const [, start, count = '0'] = /^(.*?)(\d+)$/s.exec(sent.version) ?? []
  return { version: `${start ?? `${sent.version}.`}${BigInt(count) + 1n}`, digest }
}

// DSpace's JSON, as far as it is read here.

export interface Resource {
  _embedded?: Record<string, unknown>
  _links?: Record<string, { href?: string } | undefined>
}

export interface MetadataValue {
  value: string | null
  language?: string | null
  authority?: string | null
  place?: number
}

export type Metadata = Record<string, MetadataValue[] | undefined>

export interface Item extends Resource {
  uuid: string
  handle: string | null
  metadata: Metadata
  inArchive: boolean
  discoverable: boolean
  withdrawn: boolean
  lastModified: string
  entityType?: string | null
}

/** A community or a collection. */
export interface Container extends Resource {
  uuid: string
  handle: string | null
  name: string
}

export interface Page extends Resource {
  page?: { totalElements: number; totalPages: number }
}

export interface Identifiers {
  identifiers: { value: string; identifierType: string; identifierStatus: string | null }[]
}

export interface AccessStatus {
  status: string
  embargoDate?: string | null
}

export function embedded<Part>(
  resource: Resource | null | undefined,
  name: string,
): Part | undefined {
  return (resource?._embedded?.[name] ?? undefined) as Part | undefined
}

/** What the reader may not see is missing from a page, or null. */
export function entriesOf<Entry>(page: Page | null | undefined, name: string): Entry[] {
  return (embedded<(Entry | null)[]>(page, name) ?? []).filter((entry) => entry !== null)
}

export function textsOf({ metadata }: Pick<Item, 'metadata'>, field: string): string[] {
  return (metadata[field] ?? []).map(({ value }) => value?.trim() ?? '').filter(Boolean)
}

export function isItem(json: unknown, id: string): json is Item {
  const { uuid, metadata, inArchive, withdrawn, discoverable } = (json ?? {}) as Partial<Item>
  return (
    uuid === id &&
    typeof metadata === 'object' &&
    metadata !== null &&
    Object.values(metadata).every(Array.isArray) &&
    [inArchive, withdrawn, discoverable].every((flag) => typeof flag === 'boolean')
  )
}

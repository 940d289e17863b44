export interface DspaceValue {
  value: string
  language?: string | null
  authority?: string | null
}

type Given = string | DspaceValue

export interface DspaceFile {
  name: string
  size: number
  mediaType?: string
}

/** What can be given for a new item, or changed in one. */
export interface DspaceItemSeed {
  uuid?: string
  /** A field that is given replaces that field. */
  metadata?: Record<string, Given | Given[]>
  entityType?: string
  /** The UUID of its owning collection. */
  collection?: string
  /** The UUIDs of the Person and OrgUnit items that are related to it as authors. */
  authors?: string[]
  /** The UUIDs of a Person's OrgUnit items. */
  orgUnits?: string[]
  files?: DspaceFile[]
  /** The names of more bundles, which stand before that of its files. */
  bundles?: string[]
  withdrawn?: boolean
  discoverable?: boolean
  restricted?: boolean
  /** The whole item is closed until then. */
  embargoUntil?: string | Date | null
  /** Only its files are. */
  filesEmbargoUntil?: string | Date | null
  /** Its row in DSpace's own table of DOIs. */
  doi?: { doi: string; status: string } | null
  lastModified?: string | Date
}

export interface DspaceItem extends Omit<
  DspaceItemSeed,
  'metadata' | 'entityType' | 'lastModified'
> {
  uuid: string
  handle: string
  collection: string
  metadata: Record<string, DspaceValue[]>
  inArchive: boolean
  /** In milliseconds since 1970. */
  lastModified: number
  version?: { id: number; history: number; number: number }
}

export function applySeed(item: DspaceItem, seed: DspaceItemSeed): void {
  const { metadata, entityType, lastModified, ...rest } = seed
  Object.assign(item, rest, { lastModified: new Date(lastModified ?? Date.now()).getTime() })
  const fields = { ...metadata, ...(entityType && { 'dspace.entity.type': entityType }) }
  for (const [field, given] of Object.entries(fields)) {
    const values = [given].flat().map((each) => (typeof each === 'string' ? { value: each } : each))
    if (values.length > 0) item.metadata[field] = structuredClone(values)
    else delete item.metadata[field]
  }
}

export function isInFuture(time: string | Date | null | undefined): boolean {
  return !!time && new Date(time).getTime() > Date.now()
}

/** Whether the Anonymous group has a READ policy that is valid now. */
export function isPublic({ withdrawn, restricted, embargoUntil }: DspaceItem): boolean {
  return !withdrawn && !restricted && !isInFuture(embargoUntil)
}

export function firstText({ metadata }: DspaceItem, field: string): string | undefined {
  return metadata[field]?.[0]?.value
}

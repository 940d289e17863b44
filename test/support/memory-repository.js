export const EML = 'https://eml.ecoinformatics.org/eml-2.2.0'
export const DIM = 'http://www.dspace.org/xmlns/dspace/dim'
export const PUBLIC = [{ subject: 'public', permission: 'read' }]
export const PRIVATE = [{ subject: 'authenticatedUser', permission: 'read' }]

export function eml(title) {
  return `<eml:eml xmlns:eml="${EML}">
  <dataset>
    <title>${title}</title>
    <creator><individualName><givenName>Odile</givenName><surName>Varnhagen</surName></individualName></creator>
    <pubDate>2021</pubDate>
  </dataset>
</eml:eml>`
}

/** A host's repository, which also notes what it was asked. */
export class MemoryRepository {
  objects = new Map()
  metadata = new Map()
  modified = new Map()
  metadataReads = []
  savedDois = []

  /** Adds a public EML object, or changes the given fields of one. Returns its id. */
  put(id, { title, metadata, ...fields } = {}) {
    const before = this.objects.get(id)
    const defaults = {
      formatId: EML,
      rightsHolder: 'CN=Ada Lee,O=Example',
      dateUploaded: '2022-03-04T05:06:07Z',
      accessPolicy: PUBLIC,
    }
    this.objects.set(id, { id, ...defaults, ...(typeof before === 'object' && before), ...fields })
    this.modified.set(id, new Date())
    if (metadata !== undefined) this.metadata.set(id, metadata)
    else if (title || !this.metadata.has(id))
      this.metadata.set(id, eml(title ?? 'Tide pool census'))
    return id
  }

  async getObject(id) {
    const isHead = (object) => object.seriesId === id && !object.obsoletedBy
    return structuredClone(this.objects.get(id) ?? [...this.objects.values()].find(isHead) ?? null)
  }

  async getMetadata(id) {
    this.metadataReads.push(id)
    return this.metadata.get(id) ?? null
  }

  async *listObjects({ since }) {
    for (const id of [...this.objects.keys()])
      if (!since || this.modified.get(id) >= since) yield id
  }

  async saveDoi(id, assigned) {
    this.savedDois.push({ id, ...assigned })
    this.put(id, { doi: assigned.doi })
  }
}

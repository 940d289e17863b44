const DIM = 'http://www.dspace.org/xmlns/dspace/dim'

/** DSpace items: each a set of `dc.*` fields and a READ policy. */
export class ItemRepository {
  items = new Map()
  #hooks = {}

  async getObject(id) {
    const item = this.items.get(id)
    if (!item) return null
    return {
      id,
      formatId: DIM,
      rightsHolder: item.submitter,
      dateUploaded: item.accessioned,
      accessPolicy: [{ subject: item.readers, permission: 'read' }],
    }
  }

  async getMetadata(id) {
    return this.items.get(id)?.fields ?? null
  }

  /** Writing the DOI is an edit like any other, and calls the hook like any other. */
  async saveDoi(id, { field, value }) {
    const { fields } = this.items.get(id)
    const others = [fields[field] ?? []].flat().filter((each) => each !== value)
    await this.edit(id, { fields: { ...fields, [field]: [...others, value] } })
  }

  addHook(name, handler) {
    this.#hooks[name] = handler
  }

  async install(id, fields) {
    this.items.set(id, {
      fields,
      readers: 'Anonymous',
      submitter: 'Archive staff',
      accessioned: new Date(),
    })
    await this.#hooks.onInsert(id)
  }

  async edit(id, changes) {
    Object.assign(this.items.get(id), changes)
    await this.#hooks.onUpdate(id)
  }
}

/** A repository in memory. A real one would read its database here. */
export class ExampleRepository {
  #entries = new Map()
  #hooks = {}

  // What the plugin asks of a host.

  async getObject(id) {
    return this.#entries.get(id)?.object ?? null
  }

  async getMetadata(id) {
    return this.#entries.get(id)?.document ?? null
  }

  async *listObjects() {
    yield* this.ids()
  }

  async saveDoi(id, { doi }) {
    this.#entries.get(id).object.doi = doi
  }

  addHook(name, handler) {
    this.#hooks[name] = handler
  }

  // The host's own business.

  ids() {
    return [...this.#entries.keys()]
  }

  isPublic(id) {
    return this.#entries.get(id)?.object.accessPolicy.length > 0
  }

  /** Stores an EML document. `wait` holds the answer until its DOI is dealt with. */
  async save(id, document, { isPublic = true, obsoletes, wait } = {}) {
    const before = this.#entries.get(id)?.object
    const object = {
      id,
      rightsHolder: 'CN=Example Curator,O=Example Data Repository',
      dateUploaded: new Date(),
      obsoletes,
      ...before,
      formatId: emlVersionOf(document),
      accessPolicy: isPublic ? [{ subject: 'public', permission: 'read' }] : [],
    }
    this.#entries.set(id, { object, document })
    return this.#hooks[before ? 'onUpdate' : 'onInsert'](id, { wait })
  }
}

function emlVersionOf(document) {
  const namespace = /(?:eml:\/\/|https:\/\/eml\.)ecoinformatics\.org\/eml-2\.\d\.\d/
  const start = document.toString('latin1', 0, 4096).replaceAll('\0', '')
  return namespace.exec(start)?.[0] ?? 'https://eml.ecoinformatics.org/eml-2.2.0'
}

import { createHash } from 'node:crypto'
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'

/** A repository with one file for each object. A real one would read its database here. */
export class ExampleRepository {
  #folder
  #hooks = {}

  constructor(folder) {
    this.#folder = folder
    mkdirSync(folder, { recursive: true })
  }

  // What the plugin asks of a host.

  async getObject(id) {
    return this.#read(id)?.object ?? null
  }

  async getMetadata(id) {
    const entry = this.#read(id)
    return entry ? Buffer.from(entry.base64, 'base64') : null
  }

  async *listObjects() {
    yield* this.ids()
  }

  async saveDoi(id, { doi }) {
    const { object, base64 } = this.#read(id)
    this.#write({ object: { ...object, doi }, base64 })
  }

  addHook(name, handler) {
    this.#hooks[name] = handler
  }

  // The host's own business.

  ids() {
    return readdirSync(this.#folder)
      .filter((name) => name.endsWith('.json'))
      .map((name) => JSON.parse(readFileSync(join(this.#folder, name))).object)
      .sort((a, b) => a.dateUploaded.localeCompare(b.dateUploaded))
      .map(({ id }) => id)
  }

  has(id) {
    return existsSync(this.#pathOf(id))
  }

  isPublic(id) {
    return this.#read(id)?.object.accessPolicy.length > 0
  }

  /** Stores an EML document. `wait` holds the answer until its DOI is dealt with. */
  async save(id, document, { isPublic = true, obsoletes, wait } = {}) {
    const before = this.#read(id)?.object
    const object = {
      id,
      rightsHolder: 'CN=Example Curator,O=Example Data Repository',
      dateUploaded: new Date(),
      obsoletes,
      ...before,
      formatId: emlVersionOf(document),
      accessPolicy: isPublic ? [{ subject: 'public', permission: 'read' }] : [],
    }
    this.#write({ object, base64: document.toString('base64') })
    return this.#hooks[before ? 'onUpdate' : 'onInsert'](id, { wait })
  }

  #pathOf(id) {
    return join(this.#folder, `${createHash('sha256').update(id).digest('hex')}.json`)
  }

  #read(id) {
    return this.has(id) ? JSON.parse(readFileSync(this.#pathOf(id))) : undefined
  }

  #write(entry) {
    const path = this.#pathOf(entry.object.id)
    writeFileSync(`${path}.new`, JSON.stringify(entry))
    renameSync(`${path}.new`, path)
  }
}

function emlVersionOf(document) {
  const namespace = /(?:eml:\/\/|https:\/\/eml\.)ecoinformatics\.org\/eml-2\.\d\.\d/
  const start = document.toString('latin1', 0, 4096).replaceAll('\0', '')
  return namespace.exec(start)?.[0] ?? 'https://eml.ecoinformatics.org/eml-2.2.0'
}

import { setImmediate as nextTick, setTimeout as sleep } from 'node:timers/promises'
import { eml, MemoryRepository, PRIVATE, PUBLIC } from '../support/memory-repository.js'

/** Marks metadata that the plugin read while its object was private. */
export const SECRET = 'READ-WHILE-PRIVATE'

/** DataCite REST carries the XML in base64. */
export function plainBody({ body }) {
  return body + Buffer.from(/"xml":"([^"]*)"/.exec(body)?.[1] ?? '', 'base64').toString()
}

const isPublic = (object) => object?.accessPolicy?.[0].subject === 'public'

/** A repository whose answers take a moment, so that edits fall between the worker's questions. */
export class ModelRepository extends MemoryRepository {
  ids = []
  titles = new Map()
  everPublic = new Set()
  #edits = 0
  #calls = 0

  async getObject(id) {
    const object = await super.getObject(id)
    await this.#delay()
    return object
  }

  async getMetadata(id) {
    await this.#delay()
    return eml(this.titles.get(id) + (isPublic(this.objects.get(id)) ? '' : SECRET))
  }

  async saveDoi(id, assigned) {
    if (this.exists(id)) await super.saveDoi(id, assigned)
  }

  exists(id) {
    return typeof this.objects.get(id) === 'object'
  }

  isPublic(id) {
    return isPublic(this.objects.get(id))
  }

  /** The ids take turns at the three ways of getting a DOI. */
  insert(open, fields) {
    const n = this.ids.length
    const id = [`doi:10.5072/fk2own${n}`, `legacy.${n}.1`, `row-${n}`][n % 3]
    this.ids.push(id)
    this.put(id, fields)
    return this.setAccess(this.edit(id), open)
  }

  edit(id) {
    this.titles.set(id, `Edit ${++this.#edits}.`)
    return id
  }

  setAccess(id, open) {
    if (open) this.everPublic.add(id)
    return this.put(id, { accessPolicy: open ? PUBLIC : PRIVATE })
  }

  #delay() {
    return ++this.#calls % 3 === 0 ? sleep(2) : nextTick()
  }
}

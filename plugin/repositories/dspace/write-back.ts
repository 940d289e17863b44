import type { Doi } from '../../../crosswalks/doi.js'
import type { AssignedDoi } from '../../../hooks/repository.js'
import { doiFields, doisIn, sortDois } from './item-dois.js'
import type { Memory } from './memory.js'
import { type Operation, operationsFor } from './patch.js'
import { UUID } from './properties.js'
import type { Reader } from './reader.js'
import { describeReply, isOwnError, SiteError } from './reply.js'
import { isItem, type Item } from './resources.js'
import type { Session } from './session.js'
import { readVersions } from './versions.js'

/** Of the time allowed. A write that fails later than this may have been given up by a proxy. */
const SLOW_SHARE = 0.1

/** Writes a DOI into its item. DSpace adds a value as often as it is asked to, so a read comes first. */
export class WriteBack {
  private readonly running = new Map<string, Promise<void>>()
  /** Until when DSpace may still be working on a request that timed out. */
  private readonly unsettled = new Map<string, number>()

  constructor(
    private readonly reader: Reader,
    readonly session: Session,
    private readonly memory: Memory,
  ) {}

  /** One at a time for each item, since a caller may give up on a call that is still running. */
  save(id: string, assigned: AssignedDoi): Promise<void> {
    const saving = (this.running.get(id) ?? Promise.resolve())
      .catch(() => {})
      .then(() => this.write(id, assigned))
      .finally(() => this.running.get(id) === saving && this.running.delete(id))
    this.running.set(id, saving)
    return saving
  }

  private async write(id: string, assigned: AssignedDoi): Promise<void> {
    const { reader, memory } = this
    const { doi, field } = assigned
    if (!UUID.test(id)) throw new SiteError(`${id} is not the UUID of an item`)
    if (!/^[\w-]+(?:\.[\w-]+){1,2}$/.test(field))
      throw new SiteError(`doi.field is "${field}": expected a field such as dc.identifier.doi`)
    // The password goes to our site alone. Signing in first keeps the read close to the write.
    await reader.identity.confirm(0)
    await this.session.signIn()
    const item = await reader.item(id, 'embed=version')
    // It cannot be read now. The plugin calls again once the item is public and lacks its DOI.
    if (typeof item === 'string') return

    const dois = await sortDois(item, undefined, await readVersions(reader, item), memory)
    const inherited = dois.inherited.filter((each) => each !== doi)
    const shows = (read: Item): boolean => doisIn(read, [field]).includes(doi as Doi)
    const write = `${field} ${doi}`
    if ((await memory.unseenWrite(id)) === write) {
      if (!shows(item)) throw notShown(field)
      await memory.noteUnseenWrite(id, null)
    }

    const operations = operationsFor(item, assigned, inherited)
    let after: Item | string = item
    if (operations.length > 0) {
      await this.patch(item, operations, field)
      // Noted first: if the next read fails, the write must still not be repeated blindly.
      await memory.noteUnseenWrite(id, write)
      after = await reader.item(id)
      if (typeof after !== 'string' && !shows(after)) throw notShown(field)
      await memory.noteUnseenWrite(id, null)
    }
    this.unsettled.delete(id)
    const remaining = typeof after === 'string' ? [] : doisIn(after, doiFields(field))
    const left = inherited.find((each) => remaining.includes(each))
    if (left)
      throw new SiteError(
        `The item still holds ${left}, an earlier version's DOI. Remove that in DSpace.`,
      )
  }

  private async patch(item: Item, operations: Operation[], field: string): Promise<void> {
    const { client } = this.reader
    const request = {
      ...({ method: 'PATCH', path: `/api/core/items/${item.uuid}` } as const),
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(operations),
    }
    if ((this.unsettled.get(item.uuid) ?? 0) > performance.now())
      throw client.failure(request, 'the last attempt timed out, and DSpace may yet carry it out')
    const began = performance.now()
    // A proxy that tires of waiting may answer with any status, or just cut the connection.
    const waitIfSlow = (isTimeout = false): void => {
      const now = performance.now()
      if (isTimeout || now - began > client.timeoutMs * SLOW_SHARE)
        this.unsettled.set(item.uuid, now + client.timeoutMs)
    }

    const reply = await this.session.send(request).catch((error: { isTimeout?: boolean }) => {
      waitIfSlow(error.isTimeout)
      throw error as Error
    })
    // The item in this reply is as the account sees it, with hidden fields, so it is not used.
    if (reply.status === 200 && isItem(reply.json, item.uuid)) return
    if (reply.status === 504 || !isOwnError(reply, request.path)) waitIfSlow(reply.status === 504)
    const { user } = this.session.account
    const causes: Record<number, string> = {
      403: item.inArchive
        ? `${user} may not edit this item. Make it an administrator of the collection or the site.`
        : `${user} may not edit this item: an earlier version takes an administrator of the site.`,
      422: `DSpace's metadata registry may lack ${field}. Add it there, or change doi.field.`,
    }
    const isCause = isOwnError(reply, request.path) && !String(reply.json?.message).includes('CSRF')
    const cause = isCause ? (causes[reply.status] ?? '') : ''
    throw client.failure(request, `${describeReply(reply, request.path)} ${cause}`.trim())
  }
}

function notShown(field: string): SiteError {
  return new SiteError(
    `DSpace took the DOI, but does not show it in ${field} to the public, so it is not written again. Check that no metadata.hide setting covers that field, and that no cache stands in front of DSpace.`,
  )
}

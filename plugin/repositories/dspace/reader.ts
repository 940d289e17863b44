import type { Client } from './client.js'
import type { Identity } from './identity.js'
import { headerOf, type Reply } from './reply.js'
import { entriesOf, isItem, type Item, type Page, type Resource } from './resources.js'

export const PAGE_SIZE = 100

/** Reads DSpace's resources, always without a token or a cookie. */
export class Reader {
  constructor(
    readonly client: Client,
    readonly identity: Identity,
  ) {}

  /**
   * Says that an item is closed or gone only if DSpace says so twice, before and after it has shown
   * to be our site. It also answers 401 when its database fails during the check of rights.
   */
  async item(id: string, query = ''): Promise<Item | 'private' | 'deleted'> {
    const first = await this.itemOnce(id, query)
    if (typeof first !== 'string') return first
    await this.identity.confirm(0)
    return this.itemOnce(id, query)
  }

  /** A linked resource: as embedded, or else asked for. Undefined where it is not shown to us. */
  async linked<Part>(from: Resource, path: string, query = ''): Promise<Part | null | undefined> {
    const name = path.slice(path.lastIndexOf('/') + 1)
    if (from._embedded && name in from._embedded) return from._embedded[name] as Part | null
    if (!from._links?.[name]) return undefined
    const { status, json } = await this.client.read(`${path}${query && `?${query}`}`, {
      refusals: [401, 403],
    })
    if (status === 204) return null
    return status === 200 ? (json as Part) : undefined
  }

  /** The entries of a list, or of its first `maxPages` pages. */
  async list<Entry>(path: string, query: string, maxPages: number): Promise<Entry[]> {
    const name = path.slice(path.lastIndexOf('/') + 1)
    const entries: Entry[] = []
    for (let number = 0, pages = 1; number < Math.min(pages, maxPages); number++) {
      const page = await this.client.json<Page>(
        await this.withQuery(path, `size=${PAGE_SIZE}&page=${number}&${query}`),
      )
      entries.push(...entriesOf<Entry>(page, name))
      pages = page?.page?.totalPages ?? 0
    }
    return entries
  }

  /** What a Handle stands for, if the public may read that. */
  async resolve(handle: string): Promise<{ kind: string; uuid: string } | undefined> {
    const ask = (): Promise<Reply> =>
      this.client.read(`/api/pid/find?id=${encodeURIComponent(`hdl:${handle}`)}`, {
        refusals: [401, 403, 404, 500],
        accept: (each) =>
          (each.status === 404 && each.body.length === 0) ||
          (each.status === 302 && RESOLVED.test(headerOf(each, 'location') ?? '')),
      })
    // DSpace fails with a 500 on what the reader may not see, so only a second one means that.
    const first = await ask()
    const reply = first.status === 500 ? await ask() : first
    const [, kind, uuid] = RESOLVED.exec(headerOf(reply, 'location') ?? '') ?? []
    return kind && uuid ? { kind, uuid } : undefined
  }

  private async itemOnce(id: string, query: string): Promise<Item | 'private' | 'deleted'> {
    const { status, json } = await this.client.read(
      await this.withQuery(`/api/core/items/${id}`, query),
      { refusals: [401, 404], accept: (reply) => reply.status === 200 && isItem(reply.json, id) },
    )
    if (status === 404) return 'deleted'
    // A withdrawn item answers 200, with its title.
    if (!isItem(json, id) || json.withdrawn || !json.handle) return 'private'
    await this.identity.confirmAnonymous()
    return json
  }

  /** DSpace 10 leaves out values in other languages unless asked, and 7 to 9 refuse that request. */
  private async withQuery(path: string, query: string): Promise<string> {
    const { isAtLeast } = await this.identity.confirm()
    const whole = [query, isAtLeast(10) && 'projection=allLanguages'].filter(Boolean).join('&')
    return whole ? `${path}?${whole}` : path
  }
}

const RESOLVED = /\/api\/core\/(items|collections|communities)\/([\da-f-]{36})$/

/** An item as it was when it was last indexed. */
export interface Indexed {
  uuid: string
  handle: string
  lastModified: number
  accessioned: string
  /** Neither withdrawn nor undiscoverable. */
  isFindable: boolean
  isPublic: boolean
  isLatest: boolean
}

const BUCKET = 2

/** The search index, for the few kinds of query that find items by identifier or time. */
export class SearchIndex {
  private readonly buckets = new Map<string, Map<string, Indexed>>()

  /** As in Lucene, a document that is saved again moves to the end. */
  put(document: Indexed): void {
    this.remove(document.uuid)
    const key = document.uuid.slice(0, BUCKET)
    const bucket = this.buckets.get(key) ?? new Map<string, Indexed>()
    this.buckets.set(key, bucket.set(document.uuid, document))
  }

  remove(uuid: string): void {
    this.buckets.get(uuid.slice(0, BUCKET))?.delete(uuid)
  }

  /** Undefined for a query that it cannot parse. */
  find(query: string): Indexed[] | undefined {
    let start = ''
    const tests: ((document: Indexed) => boolean)[] = []
    for (const term of query.split(' AND ').filter((each) => each && each !== '*')) {
      const [, from, to] = /^lastModified:\[(\*|[\d:.T-]+Z) TO (\*|[\d:.T-]+Z)\]$/.exec(term) ?? []
      const [, prefix] = /^search\.resourceid:((?:[\da-f]|\\-)+)\*$/.exec(term) ?? []
      const handles = /^handle:\("(.+)"\)$/.exec(term)?.[1]?.split('" OR "')
      if (from && to) {
        const [first, last] = [Date.parse(from), Date.parse(to)]
        tests.push(({ lastModified }) => !(lastModified < first) && !(lastModified > last))
      } else if (prefix) start = prefix.replaceAll('\\', '')
      else if (handles) tests.push(({ handle }) => handles.includes(handle))
      else return undefined
    }
    const found = []
    for (const [key, bucket] of this.buckets) {
      if (!key.startsWith(start.slice(0, BUCKET))) continue
      for (const document of bucket.values())
        if (document.uuid.startsWith(start) && tests.every((test) => test(document)))
          found.push(document)
    }
    return found
  }
}

import { stat } from 'node:fs/promises'
import { readTextFile } from './text-file.js'

export interface ParsedFile<Content> {
  content: Content
  /** It is not UTF-8 or UTF-16, and was taken to be Latin-1. */
  isGuessed: boolean
}

const MAX_BYTES = 4 * 2 ** 20
/** A file system's clock may be this coarse, so a younger file can change and keep its time. */
const SETTLED_MS = 3000

/** Reads settings files. DSpace has over forty, and they are polled, so each is parsed once. */
export class ParsedFiles<Content> {
  private readonly cache = new Map<string, ParsedFile<Content> & { stamp: string }>()

  constructor(private readonly parse: (text: string) => Content) {}

  async read(path: string): Promise<ParsedFile<Content>> {
    const { size, ino, ctimeMs, mtimeMs } = await stat(path)
    if (size > MAX_BYTES) throw new Error(`${path} is larger than ${MAX_BYTES / 2 ** 20} MiB`)
    const stamp = [size, ino, ctimeMs, mtimeMs].join()
    const cached = this.cache.get(path)
    if (cached?.stamp === stamp) return cached
    let isGuessed = false
    const content = this.parse(await readTextFile(path, () => (isGuessed = true)))
    const file = { content, isGuessed, stamp }
    if (Date.now() - ctimeMs > SETTLED_MS) this.cache.set(path, file)
    return file
  }

  async readIfPresent(path: string): Promise<ParsedFile<Content> | undefined> {
    try {
      return await this.read(path)
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined
      throw error
    }
  }
}

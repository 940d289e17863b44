import { createHash } from 'node:crypto'
import { Readable } from 'node:stream'
import { CrosswalkError } from '../../../crosswalks/error.js'
import type { Crosswalk, LoadedSource } from '../../../crosswalks/index.js'
import { DoiError, messageOf } from '../../../hooks/errors.js'
import { parseObject } from '../../../hooks/object-shape.js'
import type {
  AssignedDoi,
  DoiOwner,
  FileListing,
  Repository,
  RepositoryObject,
} from '../../../hooks/repository.js'
import type { Settings } from '../config/settings.js'
import { digestOf } from '../digest.js'
import { lazy } from '../lazy.js'
import { Interruption } from './retry-policy.js'

export interface LoadedMetadata {
  source: LoadedSource
  /** Only where the repository edits in place. */
  digest?: string
}

const crosswalkModule = lazy(() => import('../../../crosswalks/index.js'))

/** A repository whose calls end in time, and whose failures say which call it was. */
export class HostClient {
  constructor(
    private readonly repository: Repository,
    private readonly settings: Settings,
    private readonly closed: AbortSignal,
  ) {}

  async getObject(id: string): Promise<RepositoryObject | 'private' | 'deleted' | null> {
    const answer = await this.call('getObject', id, () => this.repository.getObject(id))
    if (answer === null || answer === undefined) return null
    return answer === 'private' || answer === 'deleted' ? answer : parseObject(answer, id)
  }

  /** Null where the host has none. */
  async loadMetadata(
    object: RepositoryObject,
    crosswalks: Crosswalk[],
  ): Promise<LoadedMetadata | null> {
    const limits = { bytes: this.settings.maxBytes, depth: this.settings.maxDepth }
    const { loadSource } = await crosswalkModule()
    let metadata: unknown
    try {
      return await this.call('getMetadata', object.id, async () => {
        const source = (metadata = await this.repository.getMetadata(object.id))
        if (source === null || source === undefined) return null
        const options = { crosswalks, limits, object }
        if (!this.repository.editsInPlace) return { source: await loadSource(source, options) }
        if (!(source instanceof Readable)) {
          return { source: await loadSource(source, options), digest: digestOf(source) }
        }
        const hash = createHash('sha256')
        const hashing = Readable.from(source.map((chunk: Buffer) => (hash.update(chunk), chunk)))
        return { source: await loadSource(hashing, options), digest: hash.digest('hex') }
      })
    } finally {
      if (metadata instanceof Readable) metadata.destroy()
    }
  }

  /** Each id must come in time, however long the whole list takes. */
  async *listObjects(since?: Date): AsyncGenerator<string> {
    if (!this.repository.listObjects) {
      throw new DoiError(
        'DOI_BAD_OPTION',
        'The repository has no listObjects: add one, or give a list of ids',
      )
    }
    const list = this.repository.listObjects({ since })
    const ids = (async function* () {
      // An array, or the promise of one, will do too.
      yield* await Promise.resolve(list)
    })()
    try {
      for (;;) {
        const next = await this.call('listObjects', null, () => ids.next())
        if (next.done) return
        yield String(next.value)
      }
    } finally {
      // Not awaited: a listing that hangs would never return.
      ids.return().catch(() => {})
    }
  }

  async listFiles(
    id: string,
    page: { offset: number; limit: number },
  ): Promise<FileListing | undefined> {
    return this.call('listFiles', id, async () => this.repository.listFiles?.(id, page))
  }

  get doiOwner(): DoiOwner | undefined {
    return this.repository.doiOwner?.()
  }

  get takesDois(): boolean {
    return this.repository.saveDoi !== undefined
  }

  async saveDoi(id: string, assigned: AssignedDoi): Promise<void> {
    await this.call('saveDoi', id, async () => this.repository.saveDoi?.(id, assigned))
  }

  private async call<Result>(
    method: string,
    id: string | null,
    start: () => Promise<Result>,
  ): Promise<Result> {
    const { timeoutMs } = this.settings
    let giveUp: (reason: Error) => void = () => {}
    const givenUp = new Promise<never>((_, reject) => (giveUp = reject))
    const timer = setTimeout(() => giveUp(new Error(`no answer in ${timeoutMs} ms`)), timeoutMs)
    const onClose = (): void => giveUp(new Interruption('The server is closing'))
    this.closed.addEventListener('abort', onClose)
    try {
      if (this.closed.aborted) throw new Interruption('The server is closing')
      return await Promise.race([start(), givenUp])
    } catch (error) {
      if (error instanceof CrosswalkError || error instanceof Interruption) throw error
      throw new DoiError(
        'DOI_HOST_FAILED',
        `The repository's ${method}(${id === null ? '' : `"${id}"`}) failed: ${messageOf(error)}`,
      )
    } finally {
      clearTimeout(timer)
      this.closed.removeEventListener('abort', onClose)
    }
  }
}

export function unknownToHost(method: 'getObject' | 'getMetadata', id: string): DoiError {
  const hint =
    method === 'getObject' ? " If the object is gone, call onDelete or answer 'deleted'." : ''
  return new DoiError('DOI_HOST_NULL', `The repository's ${method}("${id}") answered null.${hint}`)
}

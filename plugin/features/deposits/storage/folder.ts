import { constants, createWriteStream, type Stats } from 'node:fs'
import * as fs from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { getSystemErrorMap } from 'node:util'
import { DoiError, messageOf } from '../../../../hooks/errors.js'
import {
  type ByteRange,
  type Bytes,
  type Entry,
  foldersAbove,
  type Storage,
  StorageError,
  type StoredFile,
} from './storage.js'

const PRIVATE = { file: 0o600, folder: 0o700 }
const SHARED = { file: 0o644, folder: 0o755 }
const FROZEN = { file: 0o444, folder: 0o555 }

/** Deposits in a folder of this machine. Permission bits say what is public and read-only. */
export class FolderStorage implements Storage {
  private constructor(private readonly root: string) {}

  static async open(root: string): Promise<FolderStorage> {
    try {
      await fs.mkdir(root, { recursive: true })
      await fs.access(root, constants.W_OK)
      return new FolderStorage(root)
    } catch (error) {
      throw new DoiError(
        'DOI_BAD_SETTING',
        `doi.storage must be a folder that the server can write to: ${messageOf(error)}`,
      )
    }
  }

  makeFolder(path: string): Promise<void> {
    return this.at('make', path, (place) => fs.mkdir(place, PRIVATE.folder))
  }

  write(path: string, body: Bytes): Promise<void> {
    return this.at('write', path, async (place) => {
      // Opened first, so that no file can appear after a failure has been cleaned up.
      const file = await fs.open(place, 'wx', PRIVATE.file)
      await pipeline(body, createWriteStream(place, { fd: file, flush: true }))
    })
  }

  move(from: string, to: string): Promise<void> {
    return this.at('store', to, async (place) => {
      await fs.mkdir(dirname(place), { recursive: true, mode: PRIVATE.folder })
      await fs.rename(await this.placeOf(from), place)
      await syncFolder(dirname(place))
    })
  }

  read(path: string, range?: ByteRange): Promise<StoredFile | null> {
    return this.at('read', path, async (place) => {
      if (!(await statOf(place))?.isFile()) return null
      const file = await fs.open(place, constants.O_RDONLY | constants.O_NOFOLLOW)
      const { size } = await file.stat()
      return { body: file.createReadStream(range), size }
    })
  }

  async *list(folder: string): AsyncIterable<Entry> {
    const names = await this.at('list', folder, async (place) =>
      (await statOf(place))?.isDirectory() ? fs.readdir(place) : [],
    )
    for (const name of names) {
      const path = `${folder}/${name}`
      const stats = await named('list', path, () => statOf(join(this.root, path)))
      if (stats?.isFile()) yield { name, is: 'file', size: stats.size }
      else yield { name, is: stats?.isDirectory() ? 'folder' : 'other' }
    }
  }

  remove(path: string): Promise<void> {
    return this.at('remove', path, async (place) => {
      if (await statOf(place)) await fs.rm(place, { recursive: true, force: true })
    })
  }

  share(path: string): Promise<void> {
    return this.at('share', path, async (place) => {
      const stats = await fs.lstat(place)
      if (stats.isSymbolicLink()) throw isLink(path)
      await fs.chmod(place, SHARED[stats.isDirectory() ? 'folder' : 'file'])
    })
  }

  unshare(folder: string): Promise<void> {
    return this.at('close', folder, async (place) => {
      if (!(await fs.lstat(place)).isDirectory()) throw isLink(folder)
      await fs.chmod(place, PRIVATE.folder)
    })
  }

  async freeze(folder: string, signal: AbortSignal): Promise<void> {
    for await (const { name, is } of this.list(folder)) {
      signal.throwIfAborted()
      const path = `${folder}/${name}`
      if (is === 'other') throw isLink(path)
      if (is === 'folder') await this.freeze(path, signal)
      else await named('lock', path, () => fs.chmod(join(this.root, path), FROZEN.file))
    }
    await this.at('lock', folder, async (place) => {
      if (!(await fs.lstat(place)).isDirectory()) throw isLink(folder)
      await fs.chmod(place, FROZEN.folder)
    })
  }

  async close(): Promise<void> {}

  private at<Result>(
    verb: string,
    path: string,
    act: (place: string) => Promise<Result>,
  ): Promise<Result> {
    return named(verb, path, async () => act(await this.placeOf(path)))
  }

  /** A link on the way could lead out of the storage. */
  private async placeOf(path: string): Promise<string> {
    for (const folder of foldersAbove(path)) {
      if ((await statOf(join(this.root, folder)))?.isSymbolicLink()) throw isLink(folder)
    }
    return join(this.root, path)
  }
}

/** Words a system error without the server's own paths. */
async function named<Result>(
  verb: string,
  path: string,
  act: () => Promise<Result>,
): Promise<Result> {
  try {
    return await act()
  } catch (error) {
    const [code, words] = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0) ?? []
    throw code ? new StorageError(`The storage cannot ${verb} ${path}: ${words} (${code})`) : error
  }
}

function isLink(path: string): StorageError {
  return new StorageError(`${path} is a link or a special file. An admin must remove it.`)
}

function statOf(place: string): Promise<Stats | null> {
  return fs.lstat(place).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return null
    throw error
  })
}

/** So that a name which the ledger records survives a power cut. Windows has no such call. */
async function syncFolder(place: string): Promise<void> {
  if (process.platform === 'win32') return
  const folder = await fs.open(place)
  await folder.sync().finally(() => folder.close())
}

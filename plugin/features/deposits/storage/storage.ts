import type { Readable } from 'node:stream'
import { DoiError } from '../../../../hooks/errors.js'

/** `other` is a link, a device or the like. */
export type Entry =
  { name: string; is: 'file'; size: number } | { name: string; is: 'folder' | 'other' }

/** Both ends count. */
export interface ByteRange {
  start: number
  end: number
}

export interface StoredFile {
  body: Readable
  /** Of the whole file. */
  size: number
}

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>

/**
 * Where deposits are kept. A path starts at the storage's root, with `/` between its parts.
 * Whatever is made is private until it is shared or frozen. Failures are `StorageError`s,
 * apart from the 400 for a name that the storage cannot hold.
 */
export interface Storage {
  /** Fails if it exists, or if its parent does not. */
  makeFolder(path: string): Promise<void>
  /** Makes a new file in a folder that exists. After a failure, part of it may be there. */
  write(path: string, body: Bytes, size?: number): Promise<void>
  /** Puts a file in another's place, and makes the folders on the way. */
  move(from: string, to: string): Promise<void>
  /** Null where there is no file. A link is not followed. */
  read(path: string, range?: ByteRange): Promise<StoredFile | null>
  /** In no order. Nothing where there is no folder. */
  list(folder: string): AsyncIterable<Entry>
  /** With all that it holds. What is not there counts as removed. */
  remove(path: string): Promise<void>
  /** Lets everybody read this one file or folder. */
  share(path: string): Promise<void>
  /** Makes this one folder private again, which closes the way to all that it holds. */
  unshare(folder: string): Promise<void>
  /** Makes a folder and all below it read-only and public. It may be repeated after a failure. */
  freeze(folder: string, signal: AbortSignal): Promise<void>
  close(): Promise<void>
}

/** Its message is shown to admins, so it names no place outside the storage. */
export class StorageError extends DoiError {
  constructor(message: string) {
    super('DOI_STORAGE', message)
  }
}

/** Outermost first: `a/b/c` lies in `a` and `a/b`. */
export function foldersAbove(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index))
}

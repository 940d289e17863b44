import type { Knex } from 'knex'
import { digestOf } from '../../../core/digest.js'
import { foldName } from '../paths.js'
import { foldersAbove } from '../storage/storage.js'
import { addToTotals, type Page, updateDeposit } from './deposits.js'

// Folders have rows too, so that one lookup by key tells whether a path clashes with another.

export interface DepositFile {
  /** Below `data/`. */
  path: string
  size: number
  /** SHA-256, in hexadecimal. */
  checksum: string
}

interface Row {
  deposit: string
  /** A digest of the path, the same for all that some file system would take for it. */
  slot: string
  parent: string
  path: string
  /** Null for a folder. */
  size: number | string | null
  checksum: string | null
}

/** Within SQLite's limit on the rows of one insert. */
const BATCH = 200

const rowsIn = (db: Knex, deposit: string): Knex.QueryBuilder<Row, Row[]> =>
  db<Row, Row[]>('doi_deposit_files').where({ deposit })

export function slotOf(path: string): string {
  return digestOf(foldName(path))
}

function rowOf(deposit: string, entry: Pick<Row, 'path' | 'size' | 'checksum'>): Row {
  const parent = slotOf(foldersAbove(entry.path).at(-1) ?? '')
  return { deposit, slot: slotOf(entry.path), parent, ...entry }
}

function fileOf({ path, size, checksum }: Row): DepositFile {
  return { path, size: Number(size), checksum: checksum as string }
}

/** The files and folders that take the place of any of these paths, however they are spelled. */
export async function findEntriesAt(
  db: Knex,
  deposit: string,
  paths: string[],
): Promise<{ path: string; isFolder: boolean }[]> {
  const rows = await rowsIn(db, deposit).whereIn('slot', paths.map(slotOf))
  return rows.map(({ path, size }) => ({ path, isFolder: size === null }))
}

export async function findFile(
  db: Knex,
  deposit: string,
  path: string,
): Promise<DepositFile | null> {
  const row = await rowsIn(db, deposit)
    .where({ slot: slotOf(path) })
    .whereNotNull('size')
    .first()
  return row?.path.normalize() === path ? fileOf(row) : null
}

/** Those of these paths that are files, spelled just so. */
export async function findFiles(
  db: Knex,
  deposit: string,
  paths: string[],
): Promise<DepositFile[]> {
  const rows = await rowsIn(db, deposit).whereIn('slot', paths.map(slotOf)).whereNotNull('size')
  const wanted = new Set(paths)
  return rows.filter(({ path }) => wanted.has(path)).map(fileOf)
}

/** The outermost first. */
export async function listFolders(db: Knex, deposit: string, limit: number): Promise<string[]> {
  const rows = await rowsIn(db, deposit).whereNull('size').orderByRaw('length(path)').limit(limit)
  return rows.map(({ path }) => path).sort()
}

/** In the order of their paths' code points. Without a page, all of them. */
export async function listFiles(db: Knex, deposit: string, page?: Page): Promise<DepositFile[]> {
  const files = rowsIn(db, deposit).whereNotNull('size')
  const isPostgres = (db.client as Knex.Client).dialect === 'postgresql'
  const ordered = files.orderByRaw(isPostgres ? 'path collate "C"' : 'path')
  return (await (page ? ordered.offset(page.offset).limit(page.limit) : ordered)).map(fileOf)
}

/** Adds or replaces it, with the folders above it. */
export async function saveFile(db: Knex, deposit: string, file: DepositFile): Promise<void> {
  const before = await findFile(db, deposit, file.path)
  const folders = foldersAbove(file.path).map((path) => ({ path, size: null, checksum: null }))
  await db<Row>('doi_deposit_files')
    .insert([...folders, file].map((entry) => rowOf(deposit, entry)))
    .onConflict(['deposit', 'slot'])
    .merge(['size', 'checksum'])
  await addToTotals(db, deposit, { files: before ? 0 : 1, bytes: file.size - (before?.size ?? 0) })
}

/** Adds new files in bulk. Their folders get no rows, so no upload may follow. */
export async function addLastFiles(db: Knex, deposit: string, files: DepositFile[]): Promise<void> {
  for (let start = 0; start < files.length; start += BATCH) {
    const batch = files.slice(start, start + BATCH)
    await db<Row>('doi_deposit_files').insert(batch.map((file) => rowOf(deposit, file)))
    const bytes = batch.reduce((sum, { size }) => sum + size, 0)
    await addToTotals(db, deposit, { files: batch.length, bytes })
  }
}

/** With the folders that it leaves empty. */
export async function deleteFile(db: Knex, deposit: string, path: string): Promise<void> {
  const file = await findFile(db, deposit, path)
  if (!file) return
  await deleteWhileEmpty(db, deposit, path)
  await addToTotals(db, deposit, { files: -1, bytes: -file.size })
}

/** With all that it holds, and the folders that it leaves empty. */
export async function deleteFolder(db: Knex, deposit: string, path: string): Promise<void> {
  const totals = { files: 0, bytes: 0 }
  const folders = [slotOf(path)]
  for (const parent of folders) {
    for (const { slot, size } of await rowsIn(db, deposit).where({ parent })) {
      if (size === null) folders.push(slot)
      else Object.assign(totals, { files: totals.files - 1, bytes: totals.bytes - Number(size) })
    }
    await rowsIn(db, deposit).where({ parent }).delete()
  }
  await deleteWhileEmpty(db, deposit, path)
  await addToTotals(db, deposit, totals)
}

async function deleteWhileEmpty(db: Knex, deposit: string, path: string): Promise<void> {
  for (const slot of [path, ...foldersAbove(path).reverse()].map(slotOf)) {
    if (await rowsIn(db, deposit).where({ parent: slot }).first('slot')) break
    await rowsIn(db, deposit).where({ slot }).delete()
  }
}

export async function deleteFiles(db: Knex, deposit: string): Promise<void> {
  await rowsIn(db, deposit).delete()
}

/** Makes these the deposit's only files. */
export async function replaceFiles(db: Knex, deposit: string, files: DepositFile[]): Promise<void> {
  const folders = [...new Set(files.flatMap(({ path }) => foldersAbove(path)))]
  const entries = [...folders.map((path) => ({ path, size: null, checksum: null })), ...files]
  // A draft may hold two names that differ only in case. Locking will name them.
  const rows = [...new Map(entries.map((entry) => [slotOf(entry.path), entry])).values()]
  await deleteFiles(db, deposit)
  for (let start = 0; start < rows.length; start += BATCH) {
    const batch = rows.slice(start, start + BATCH)
    await db<Row>('doi_deposit_files').insert(batch.map((entry) => rowOf(deposit, entry)))
  }
  const sizes = rows.flatMap(({ size }) => size ?? [])
  const bytes = sizes.reduce((sum, size) => sum + size, 0)
  await updateDeposit(db, { id: deposit }, { files: sizes.length, bytes })
}

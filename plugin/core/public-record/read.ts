import type { Doi } from '../../../crosswalks/doi.js'
import { parseInTurns, runInThread } from '../in-thread.js'
import { digestInTurns } from '../large-text.js'
import type { Abridged } from './abridge.js'
import { Cache } from './cache.js'
import { type Converted, type Converting, type Source, TASKS, type Writing } from './tasks.js'

/** Longer XML is worked on in another thread, since that would hold up the host's requests. */
export const LARGE_XML = 100_000
const CACHE_BYTES = 48_000_000

export interface Described extends Abridged {
  xml: string
  /** Of the DOI and the XML. */
  digest: string
}

export function sizeOf(described: Described | null): number {
  // A record takes a few times the memory of its XML, but is abridged where that is long.
  const length = described?.xml.length ?? 0
  return 2 * length + 3 * Math.min(length, 500_000)
}

// Keyed by content, so it says nothing of who may see a record, and all instances can share it.
const records = new Cache(CACHE_BYTES, sizeOf)

/** Null where there is too little to cite. */
export async function readRecord(doi: Doi, xml: string | null): Promise<Described | null> {
  if (!xml) return null
  const digest = `${await digestInTurns(xml)} ${doi}`
  return records.get(digest, async () => {
    const abridged = await run('read', { doi, xml })
    return abridged && { ...abridged, xml, digest }
  })
}

/** The whole record, in one of the formats. */
export function writeRecord(writing: Writing): Promise<Uint8Array> {
  return run('write', writing)
}

/** Null where the crosswalk refuses it. */
export function convertRecord(converting: Converting): Promise<Converted | null> {
  // A host's own crosswalks are functions, which cannot pass to another thread.
  const { crosswalks = [] } = converting.options
  return crosswalks.length > 0 ? TASKS.convert(converting) : run('convert', converting)
}

type Result<Task extends keyof typeof TASKS> = ReturnType<(typeof TASKS)[Task]>

function run<Task extends keyof typeof TASKS>(task: Task, input: Source): Result<Task> {
  if (input.xml.length <= LARGE_XML)
    return TASKS[task](input as Writing & Converting) as Result<Task>
  return runInThread(new URL('thread.js', import.meta.url), { task, input }).then((bytes) =>
    task === 'write' ? bytes : parseInTurns(bytes),
  ) as Result<Task>
}

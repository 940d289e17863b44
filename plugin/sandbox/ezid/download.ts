// A batch download: EZID queues the request, and redirects to a bucket where the file appears later.
import { randomBytes } from 'node:crypto'
import { gzipSync } from 'node:zlib'
import { type Answer, type Call, plain } from '../api.js'
import { type Entry, owns, type RecordStore, type SandboxAccount } from '../record-store.js'
import type { FileAnswer } from '../wire.js'
import { elementsToRead, identifierOf, STATUS } from './elements.js'
import { badRequest, success, writeElements } from './wire.js'

/** The parameters that the sandbox knows. EZID has more filters, and two more formats. */
const PARAMETERS = new Map([
  ['format', ['anvl']],
  ['compression', ['gzip']],
  ['type', ['ark', 'doi', 'uuid']],
  ['status', Object.values<string>(STATUS)],
])
const KEPT_DOWNLOADS = 16
const BATCH_SIZE = 200

interface Download {
  make(): Buffer
  file?: Buffer
}

const downloads = new WeakMap<RecordStore, Map<string, Download>>()

export function requestDownload(call: Call, account: SandboxAccount, store: RecordStore): Answer {
  const form = formOf(call)
  const allows = (name: string, value: string): boolean =>
    !form.has(name) || form.getAll(name).includes(value)
  const isWanted = (entry: Entry): boolean =>
    owns(account, entry) && allows('type', 'doi') && allows('status', STATUS[entry.state])
  const name = `${randomBytes(8).toString('hex')}.txt.gz`
  const kept = [...(downloads.get(store) ?? [])].slice(1 - KEPT_DOWNLOADS)
  const make = (): Buffer => compress(store.all().filter(isWanted), call.baseUrl)
  downloads.set(store, new Map(kept).set(name, { make }))
  return success(200, `${call.baseUrl}/s3_download/${name}`)
}

function formOf({ headers, body }: Call): URLSearchParams {
  const isForm = headers['content-type']?.startsWith('application/x-www-form-urlencoded')
  const form = new URLSearchParams(isForm ? body : '')
  for (const [name, value] of form) {
    const values = PARAMETERS.get(name)
    if (!values) throw badRequest(`invalid parameter: ${name}`)
    if (!values.includes(value)) throw badRequest(`parameter '${name}': invalid parameter value`)
  }
  if (!form.has('format')) throw badRequest('missing required parameter: format')
  return form
}

/** Batch by batch, so that the whole text is never in memory. */
function compress(entries: Entry[], baseUrl: string): Buffer {
  entries.sort((one, other) => (one.doi < other.doi ? -1 : 1))
  const parts = []
  for (let start = 0; start === 0 || start < entries.length; start += BATCH_SIZE) {
    const records = entries
      .slice(start, start + BATCH_SIZE)
      .map((entry) => `:: ${identifierOf(entry)}\n${writeElements(elementsToRead(entry, baseUrl))}`)
    // A copy, since zlib's result keeps a larger buffer alive.
    parts.push(Buffer.from(gzipSync((start > 0 ? '\n' : '') + records.join('\n'), { level: 1 })))
  }
  return Buffer.concat(parts)
}

/** EZID does not look whether the file exists. */
export function redirectToBucket({ baseUrl, path }: Call): Answer {
  const name = encodeURIComponent(path.slice('/s3_download/'.length))
  return plain(302, '', { location: `${baseUrl}/s3_bucket/${name}?Signature=sandbox` })
}

/** The first request for a file always comes too early. */
export function serveDownload(call: Call, store: RecordStore): Answer | FileAnswer {
  if (call.credentials) return bucketError(400, 'InvalidArgument')
  if (!call.query.has('Signature')) return bucketError(403, 'AccessDenied')
  const download = downloads.get(store)?.get(call.path.slice('/s3_bucket/'.length))
  if (!download?.file) {
    if (download) download.file = download.make()
    return bucketError(404, 'NoSuchKey')
  }
  const { file } = download
  const headers = { 'content-type': 'binary/octet-stream' }
  const [, first, last] = /^bytes=(\d+)-(\d*)$/.exec(call.headers.range ?? '') ?? []
  if (!first) return { status: 200, headers, body: '', bytes: file }
  const start = Number(first)
  const bytes = file.subarray(start, last ? Number(last) + 1 : undefined)
  if (bytes.length === 0) return bucketError(416, 'InvalidRange')
  const range = `bytes ${start}-${start + bytes.length - 1}/${file.length}`
  return { status: 206, headers: { ...headers, 'content-range': range }, body: '', bytes }
}

function bucketError(status: number, code: string): Answer {
  const body = `<?xml version="1.0" encoding="UTF-8"?>\n<Error><Code>${code}</Code></Error>`
  return plain(status, body, { 'content-type': 'application/xml' })
}

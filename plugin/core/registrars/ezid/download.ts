// EZID makes a batch download in the background, and keeps it in a storage bucket.
import { setTimeout as sleep } from 'node:timers/promises'
import { type ApiReply, createApiCaller, interpret } from '../exchange.js'
import type { Account, HttpRequest, Transport } from '../registrar.js'
import { EZID, failure, statusLine } from './reply.js'

/** In pieces, no connection has to stay open while the caller works through the DOIs. */
const PIECE_BYTES = 2 ** 20
const FIRST_WAIT_MS = 10
const LONGEST_WAIT_MS = 2000
const MAX_WAIT_MINUTES = 15

/** The account's DOIs with their elements, as gzipped ANVL. */
export async function* downloadDois(
  account: Account,
  transport: Transport,
): AsyncGenerator<Uint8Array> {
  const path = await requestDownload(account, transport)

  /** Without the password, which the bucket must not see. */
  async function get(url: string, headers: HttpRequest['headers']): Promise<ApiReply> {
    const request: HttpRequest = { method: 'GET', url, headers, download: true }
    return interpret(EZID, request, path, await transport(request))
  }

  /** The bucket's address is good for an hour, so each piece asks for a new one. */
  async function locate(): Promise<string> {
    const url = account.baseUrl + path
    const reply = await get(url, {})
    const { location = '' } = reply.headers
    if (reply.status !== 302 || !URL.canParse(location)) throw failure(reply)
    if (!['https:', new URL(url).protocol].includes(new URL(location).protocol))
      throw failure(reply)
    return location
  }

  async function getPiece(start: number): Promise<ApiReply> {
    const url = await locate()
    const deadline = Date.now() + MAX_WAIT_MINUTES * 60_000
    for (let waitMs = FIRST_WAIT_MS; ; waitMs = Math.min(waitMs * 2, LONGEST_WAIT_MS)) {
      const reply = await get(url, { range: `bytes=${start}-${start + PIECE_BYTES - 1}` })
      if (start > 0 || !isNotReady(reply)) return reply
      if (Date.now() > deadline) {
        const explanation = `EZID has not made the list of DOIs in ${MAX_WAIT_MINUTES} minutes.`
        throw reply.failure({ kind: 'temporary', unwritten: true, explanation })
      }
      await sleep(waitMs)
    }
  }

  for (let start = 0, size = Infinity; start < size;) {
    const reply = await getPiece(start)
    const { bytes } = reply
    const range = rangeOf(reply)
    if (!bytes?.length || range?.start !== start) {
      const explanation = 'The list of DOIs could not be fetched whole.'
      throw reply.failure({ kind: 'temporary', unwritten: true, explanation })
    }
    yield bytes
    start += bytes.length
    size = range.size
  }
}

/** The file's path. EZID names it under its public address, which need not be `doi.baseUrl`. */
async function requestDownload(account: Account, transport: Transport): Promise<string> {
  const form = { type: 'application/x-www-form-urlencoded', body: 'format=anvl&type=doi' }
  const reply = await createApiCaller(EZID, account, transport)('POST', '/download_request', form)
  const [path] = /\/s3_download\/\w{1,64}\.txt\.gz$/.exec(statusLine(reply).success ?? '') ?? []
  if (reply.status !== 200 || !path) throw failure(reply)
  return path
}

/** A bucket says "denied" of a missing file, where the signer may not list its files. */
function isNotReady({ status, body }: ApiReply): boolean {
  return (status === 404 || status === 403) && /<Code>(NoSuchKey|AccessDenied)</.test(body)
}

function rangeOf({ status, headers, bytes }: ApiReply): { start: number; size: number } | null {
  if (status === 200) return { start: 0, size: bytes?.length ?? 0 }
  const [, start, size] = /^bytes (\d+)-\d+\/(\d+)$/.exec(headers['content-range'] ?? '') ?? []
  return status === 206 && size ? { start: Number(start), size: Number(size) } : null
}

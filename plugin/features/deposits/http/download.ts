import { posix } from 'node:path'
import contentDisposition from 'content-disposition'
import type { FastifyReply, FastifyRequest } from 'fastify'
import parseRange from 'range-parser'
import { HttpError } from '../../../web/errors.js'
import type { DepositFolder } from '../folder.js'
import type { DepositFile } from '../sql/files.js'
import { type ByteRange, StorageError } from '../storage/storage.js'

/** Always as a download: a user's HTML or SVG must never run on this origin. */
export async function sendFile(
  request: FastifyRequest,
  reply: FastifyReply,
  folder: DepositFolder,
  { path, size, checksum }: DepositFile,
): Promise<FastifyReply> {
  const etag = `"${checksum}"`
  if (request.headers['if-none-match']?.includes(etag))
    return reply.code(304).headers({ etag }).send()
  const range = rangeOf(request, size, etag)
  if (range === 'outside') {
    reply.header('content-range', `bytes */${size}`)
    throw new HttpError(416, 'DOI_BAD_RANGE', `The file has ${size} bytes. Ask for a part of them.`)
  }

  const stored = request.method === 'HEAD' ? undefined : await folder.read(path, range)
  if (stored === null || (stored && stored.size !== size)) {
    stored?.body.on('error', () => {}).destroy()
    throw new StorageError(`The storage does not hold data/${path} as it was uploaded.`)
  }
  const name = posix.basename(path)
  if (range) reply.code(206).header('content-range', `bytes ${range.start}-${range.end}/${size}`)
  return reply
    .headers({
      etag,
      'accept-ranges': 'bytes',
      'content-type': 'application/octet-stream',
      'content-length': range ? range.end - range.start + 1 : size,
      'content-disposition': contentDisposition(name, { fallback: asAscii(name) }),
      'content-security-policy': "default-src 'none'; sandbox",
    })
    .send(stored?.body)
}

/** Several ranges, or one of a file that has changed, get the whole file. */
function rangeOf(
  { headers }: FastifyRequest,
  size: number,
  etag: string,
): ByteRange | 'outside' | undefined {
  if (!headers.range?.startsWith('bytes=') || (headers['if-range'] ?? etag) !== etag) return
  const ranges = parseRange(size, headers.range, { combine: true })
  if (ranges === -1) return 'outside'
  return ranges !== -2 && ranges.length === 1 ? ranges[0] : undefined
}

/** For clients that do not read `filename*`. */
function asAscii(name: string): string {
  return name
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]/gu, '_')
}

import { pipeline } from 'node:stream'
import { createGunzip } from 'node:zlib'
import { parseDoi } from '../../../../crosswalks/doi.js'
import { type Account, type ListedDoi, RegistrarError, type Transport } from '../registrar.js'
import { downloadDois } from './download.js'
import { copyOf } from './reply.js'

/** Far more than EZID takes in one request. */
const MAX_RECORD_LENGTH = 32 * 2 ** 20

export async function* listDois(
  account: Account,
  transport: Transport,
  starts: string[],
): AsyncGenerator<ListedDoi> {
  if (starts.length === 0) return
  for await (const record of splitRecords(gunzip(downloadDois(account, transport)))) {
    const [heading = '', identifier] = /^:: (.+)\n/.exec(record) ?? []
    const doi = parseDoi(identifier)
    if (!doi) throw damaged('a record does not begin with a DOI')
    if (!starts.some((start) => doi.startsWith(start))) continue
    yield { doi, copy: copyOf(doi, record.slice(heading.length), account) }
  }
}

/** The checksum at the end shows that the file is whole. */
async function* gunzip(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const text = createGunzip({ chunkSize: 64 * 1024 }).setEncoding('utf8')
  // An error at either end destroys `text`, and so comes out below.
  pipeline(pieces, text, () => {})
  try {
    yield* text
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException
    throw code?.startsWith('Z_') ? damaged(message) : error
  }
}

/** An empty line stands between records. */
async function* splitRecords(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let record = ''
  let atLineStart = true
  for await (const chunk of chunks) {
    for (const part of chunk.match(/[^\n]+\n?|\n/g) ?? []) {
      if (part === '\n' && atLineStart) {
        if (record) yield record
        record = ''
      } else record += part
      atLineStart = part.endsWith('\n')
    }
    if (record.length > MAX_RECORD_LENGTH) throw damaged('a record has no end')
  }
  if (record) yield record
}

function damaged(cause: string): RegistrarError {
  const message = `EZID's list of DOIs is damaged, and may be incomplete: ${cause}`
  return new RegistrarError('temporary', message, { unwritten: true })
}

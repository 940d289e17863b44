import type { PassThrough, Readable } from 'node:stream'
import { finished } from 'node:stream/promises'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { FastifyReply } from 'fastify'
import { ZipFile } from 'yazl'
import { HttpError } from '../../../web/errors.js'
import { figure } from '../../../web/pages/format.js'
import type { Deposit } from '../deposit.js'
import type { DepositFolder } from '../folder.js'
import type { DepositCore } from '../properties.js'
import { MOST_ZIPPED } from '../repository.js'
import { isWithdrawn } from '../sql/deposits.js'
import { listFiles } from '../sql/files.js'
import { StorageError } from '../storage/storage.js'

const PAGE = 500

/** Streams the files, uncompressed, since anybody may ask. A failure breaks the download off. */
export function sendZip(
  core: DepositCore,
  reply: FastifyReply,
  folder: DepositFolder,
  deposit: Deposit,
): FastifyReply {
  if (deposit.files > MOST_ZIPPED) {
    const message = `A deposit of more than ${figure(MOST_ZIPPED)} files has no ZIP file. Download them from their list.`
    throw new HttpError(409, 'DOI_TOO_MANY_FILES', message)
  }
  reply
    .type('application/zip')
    .header('content-disposition', `attachment; filename="${deposit.id}.zip"`)
  if (reply.request.method === 'HEAD') return reply.send()
  const zip = new ZipFile()
  const output = zip.outputStream as PassThrough
  const fail = (error: Error): void => void output.destroy(error)
  zip.on('error', fail)
  addFiles(core, zip, folder, deposit).catch(fail)
  return reply.send(output)
}

/** One at a time, each when the one before has been taken. */
async function addFiles(
  { ledger }: DepositCore,
  zip: ZipFile,
  folder: DepositFolder,
  deposit: Deposit,
): Promise<void> {
  const { id, terms, created } = deposit
  const output = zip.outputStream as PassThrough
  const mtime = new Date(terms?.issued ?? created)
  let body: Readable | undefined
  output.on('close', () => body?.destroy())

  for (let offset = 0; offset < deposit.files; offset += PAGE) {
    for (const { path, size } of await listFiles(ledger.db, id, { offset, limit: PAGE })) {
      await nextTurn()
      if (!deposit.withdrawal && (await isWithdrawn(ledger.db, id)))
        throw new HttpError(410, 'DOI_WITHDRAWN', 'The deposit has been withdrawn.')
      const stored = await folder.read(path)
      body = stored?.body.on('error', (error) => output.destroy(error))
      if (output.destroyed) return void body?.destroy()
      if (!body || stored?.size !== size)
        throw new StorageError(`The storage does not hold data/${path} as it was uploaded.`)
      zip.addReadStream(body, `${id}/${path}`, { size, mtime, compress: false })
      await finished(body)
    }
  }
  zip.end()
}

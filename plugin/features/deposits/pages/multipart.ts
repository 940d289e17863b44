import { on } from 'node:events'
import type { IncomingHttpHeaders } from 'node:http'
import { finished, type Readable } from 'node:stream'
import { Busboy, type BusboyHeaders } from '@fastify/busboy'
import { messageOf } from '../../../../hooks/errors.js'
import { HttpError } from '../../../web/errors.js'
import type { Upload } from '../files.js'

/** The files of a form that was sent without scripts, each as it arrives. */
export async function* uploadsIn(
  payload: Readable,
  headers: IncomingHttpHeaders,
): AsyncIterable<Upload> {
  let current: Readable | undefined
  try {
    const form = new Busboy({ headers: headers as BusboyHeaders })
    // The parser does not pass a failure on to the file that it is in the middle of.
    form.on('error', (error: Error) => current?.destroy(error))
    form.on('file', (_field, file) => (current = file.on('error', () => {})))
    finished(payload, (error) => error && form.destroy(error))
    const parts = on(payload.pipe(form), 'file', { close: ['finish'] })
    for await (const [, file, path] of parts as AsyncIterable<[string, Readable, string]>) {
      if (path) yield { path, body: file.iterator({ destroyOnReturn: false }) }
      file.resume()
    }
  } catch (error) {
    throw new HttpError(400, 'DOI_UPLOAD_BROKEN', `The form broke off: ${messageOf(error)}`)
  } finally {
    payload.unpipe().resume()
  }
}

import type { Readable } from 'node:stream'
import { HttpError } from '../../../web/errors.js'
import { type Schema, Type } from '../../../web/schema.js'
import type { Routes } from '../../../web/scope.js'
import { listedFile } from '../repository.js'
import { listFiles } from '../sql/files.js'
import { checkValid, type DepositAccess } from './access.js'
import { sendFile } from './download.js'
import { FileView, OfDeposit, OfFile, Paging, refusals, tags } from './schemas.js'

const FILE = '/deposits/:id/files/*'
const BYTES = 'application/octet-stream'
const bytes = (description: string): Schema =>
  Type.Unsafe({
    description,
    content: { [BYTES]: { schema: { type: 'string', format: 'binary' } } },
  })

export async function fileRoutes(
  app: Routes,
  { access }: { access: DepositAccess },
): Promise<void> {
  const { core, deposits, files } = access
  // A file is bytes, whatever the client calls it: JSON, a form, or no valid type at all.
  app.addHook('onRequest', async ({ raw }) => void (raw.headers['content-type'] = BYTES))
  app.removeAllContentTypeParsers()
  app.addContentTypeParser(BYTES, (_request, payload, done) => done(null, payload))

  const list = {
    summary: "List a deposit's files",
    tags,
    params: OfDeposit,
    querystring: Paging,
    response: {
      200: Type.Object(
        { total: Type.Integer(), files: Type.Array(FileView) },
        { description: 'By path' },
      ),
      ...refusals(400, 401, 404, 410),
    },
  }
  app.get('/deposits/:id/files', { schema: list, attachValidation: true }, async (request) => {
    const { id, files: total } = await access.readable(request)
    checkValid(request)
    const page = await listFiles(core.ledger.db, id, request.query)
    return { total, files: page.map((file) => listedFile(core.site, id, file)) }
  })

  const upload = {
    summary: 'Upload or replace a file',
    description: "The request's body is the file, with any content type.",
    tags,
    params: OfFile,
    response: { 200: FileView, 201: FileView, ...refusals(400, 401, 403, 404, 409, 413, 503) },
  }
  app.put(FILE, { schema: upload }, async (request, reply) => {
    const { headers, raw } = request
    const payload = (request.body ?? raw) as Readable
    try {
      const { id } = await access.own(request)
      if (headers['content-range'])
        throw new HttpError(400, 'DOI_BAD_REQUEST', 'Send the whole file, without Content-Range.')
      // A hook of the host may decode the body, which changes its length.
      const announced = payload === raw ? headers['content-length'] : undefined
      const { file, isNew } = await files.store(id, {
        path: request.params['*'],
        body: payload.iterator({ destroyOnReturn: false }),
        size: announced ? Number(announced) : undefined,
      })
      reply.code(isNew ? 201 : 200)
      return listedFile(core.site, id, file)
    } finally {
      // A browser reads the refusal only when it has sent everything.
      payload.resume()
    }
  })

  const download = {
    summary: 'Download a file',
    description: 'Open to everybody once the data is locked. It takes one byte range.',
    tags,
    params: OfFile,
    response: {
      200: bytes('The file'),
      206: bytes('The range'),
      ...refusals(400, 401, 404, 410, 416, 503),
    },
  }
  // Fastify's own HEAD route would read the whole file, and throw it away.
  for (const method of ['HEAD', 'GET'] as const) {
    app.route({
      method,
      url: FILE,
      schema: { ...download, hide: method === 'HEAD' },
      // For a host with @fastify/compress: lengths and ranges are those of the file.
      config: { compress: false },
      async handler(request, reply) {
        const { id } = await access.readable(request)
        const file = await files.find(id, request.params['*'])
        return sendFile(request, reply, deposits.folderOf(id), file)
      },
    })
  }

  const zip = {
    summary: 'Download all files as one ZIP file',
    tags,
    params: OfDeposit,
    response: { 200: bytes('The ZIP file'), ...refusals(401, 404, 409, 410) },
  }
  for (const method of ['HEAD', 'GET'] as const) {
    app.route({
      method,
      url: '/deposits/:id/files.zip',
      schema: { ...zip, hide: method === 'HEAD' },
      config: { compress: false },
      async handler(request, reply) {
        const deposit = await access.readable(request)
        return (await import('./zip.js')).sendZip(
          core,
          reply,
          deposits.folderOf(deposit.id),
          deposit,
        )
      },
    })
  }

  const remove = {
    summary: 'Remove a file or a folder from a draft',
    querystring: Type.Object({
      recursive: Type.Optional(
        Type.Enum(['true', 'false'], {
          description: 'The path is a folder, which goes with all that it holds',
        }),
      ),
    }),
    tags,
    params: OfFile,
    response: {
      204: Type.Null({ description: 'Removed' }),
      ...refusals(400, 401, 403, 404, 409, 503),
    },
  }
  app.delete(FILE, { schema: remove, attachValidation: true }, async (request, reply) => {
    const { id } = await access.own(request)
    checkValid(request)
    const path = request.params['*']
    await (request.query.recursive === 'true'
      ? files.removeFolder(id, path)
      : files.remove(id, [path]))
    return reply.code(204).send(null)
  })
}

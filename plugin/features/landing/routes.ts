import type { FastifyError, FastifyReply } from 'fastify'
import { FORMATS } from '../../../crosswalks/writers/formats.js'
import type { Core } from '../../core/feature.js'
import { lazy } from '../../core/lazy.js'
import { failure, getByName } from '../../web/named-route.js'
import { type Static, Type } from '../../web/schema.js'
import type { Routes } from '../../web/scope.js'

const pageModule = lazy(() => import('./answer-page.js'))
const statusModule = lazy(() => import('./answer-status.js'))

const Query = Type.Object({
  format: Type.Optional(
    Type.Enum(
      FORMATS.map(({ name }) => name),
      { description: 'Downloads that format, whatever `Accept` says' },
    ),
  ),
  page: Type.Integer({ minimum: 1, maximum: 1e7, default: 1, description: 'Of the files' }),
})

const TYPES = ['text/html', ...FORMATS.map(({ types: [type] }) => type)]

const pageSchema = {
  summary: "A DOI's landing page, or its metadata in the format that `Accept` asks for",
  tags: ['Landing pages'],
  querystring: Query,
  response: {
    200: {
      description: 'The object is public',
      content: Object.fromEntries(TYPES.map((type) => [type, { schema: Type.String() }])),
    },
    404: failure('The DOI is unknown, or its object was never public'),
    406: failure('None of the accepted types is offered'),
    410: failure('The object is deleted or private'),
    503: failure('The repository cannot say whether the object is public'),
  },
}

const PRIVILEGED = "Only for the object's rights holder and for admins"

const statusSchema = {
  summary: "How an object's DOI stands",
  tags: ['Objects'],
  response: {
    200: Type.Object(
      {
        doi: Type.Nullable(Type.String(), 'Null until it is certain'),
        state: Type.Enum([
          'pending',
          'reserved',
          'private',
          'registered',
          'hidden',
          'failed',
          'excluded',
        ]),
        landingUrl: Type.Optional(Type.String()),
        error: Type.Optional(Type.String({ description: PRIVILEGED })),
        warnings: Type.Optional(Type.Array(Type.String(), { description: PRIVILEGED })),
      },
      { description: 'Ask again while the state is `pending`' },
    ),
    400: failure('The text cannot be an id'),
    404: failure('The object is unknown, gets no DOI, or is not for this caller to know of'),
    503: failure('The repository cannot say whether the object is public'),
  },
}

export function landingRoutes(app: Routes, core: Core): void {
  const errorHandler = async (
    error: FastifyError,
    _: unknown,
    reply: FastifyReply,
  ): Promise<unknown> => (await pageModule()).answerPageError(core, error, reply)
  getByName(
    app,
    { path: '/landing', name: 'doi', about: "A DOI, or an object's id" },
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- Fastify awaits it
    { schema: pageSchema, errorHandler },
    async (text, { query }, reply) =>
      (await pageModule()).answerPage(core, text, query as Static<typeof Query>, reply),
  )
  getByName(
    app,
    { path: '/objects', name: 'id', about: "An object's id, or its DOI" },
    { schema: statusSchema },
    async (text, _request, reply) => (await statusModule()).answerStatus(core, text, reply),
  )
}

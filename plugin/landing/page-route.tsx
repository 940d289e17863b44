import type { FastifyReply, FastifyRequest } from 'fastify'
import { type Static, Type } from 'typebox'
import { doiPath } from '../../crosswalks/doi.js'
import { messageOf } from '../../hooks/errors.js'
import { HttpError } from '../http/errors.js'
import type { RouteContext, Routes } from '../http/routes.js'
import { answerWithPage } from '../pages/error-page.js'
import { frameOf } from '../pages/layout.js'
import { sendPage, UNCACHED } from '../pages/send-page.js'
import type { Service } from '../service.js'
import type { Scope } from '../sync/scope.js'
import { type Exhibit, exhibitOf } from './exhibit.js'
import { toCitation } from './formats/citation.js'
import { type Choice, choose, FORMATS, type Landing } from './formats/index.js'
import { type Gone, GonePage } from './gone-page.js'
import { holdingsOf } from './holdings.js'
import { LandingPage } from './landing-page.js'
import { locate } from './locate.js'
import { failure, getByName, repositoryUnavailable } from './named-route.js'
import { linkHeader, signpostsOf } from './signposts.js'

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

const schema = {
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

function choiceOf({ query, headers }: FastifyRequest): Choice | undefined {
  return choose((query as { format?: unknown }).format, headers.accept)
}

export function pageRoute(app: Routes, { service }: RouteContext): void {
  const errorHandler = answerWithPage(service, (request) => choiceOf(request)?.format === 'page')
  const route = { path: '/landing', name: 'doi', about: "A DOI, or an object's id" }
  getByName(app, route, { schema, errorHandler }, async (text, request, reply) => {
    // Added to what the host's own hooks may have set.
    reply.header('vary', [reply.getHeader('vary') ?? [], 'Accept'].flat().join(', '))
    const choice = choiceOf(request)
    if (!choice) {
      throw new HttpError(406, 'DOI_NOT_ACCEPTABLE', `Accept must allow one of ${TYPES.join(', ')}`)
    }
    const { scope, exhibit } = await look(service, text, reply)
    if (exhibit.is !== 'public') return sendGone(service, reply, exhibit, choice)

    const { site } = service
    const { doi } = exhibit.record
    const { page, format: named } = request.query as Static<typeof Query>
    const landing: Landing = {
      ...exhibit,
      url: site.landingUrl(doi) ?? `${site.path}/landing/${doiPath(doi)}`,
      holdings: () => holdingsOf(scope, exhibit.object, page),
    }
    const { format, type } = choice
    if (format === 'page') {
      const holdings = await landing.holdings()
      reply.header('link', linkHeader(signpostsOf(landing, holdings)))
      const frame = frameOf(service)
      return sendPage(reply, <LandingPage frame={frame} landing={landing} holdings={holdings} />)
    }
    const body = Buffer.from(await format.write(landing))
    const file = `${doi.replace(/[^\w.-]/g, '_')}.${format.extension}`
    return reply
      .headers({
        ...UNCACHED,
        // An earlier system's XML may hold anything, and a browser would run XHTML in it.
        'content-security-policy': "default-src 'none'",
        'content-disposition': `${named ? 'attachment' : 'inline'}; filename="${file}"`,
        link: linkHeader([{ rel: 'describes', href: landing.url, type: 'text/html' }]),
      })
      .type(type)
      .send(body)
  })
}

async function look(
  { ledger, worker }: Service,
  text: string,
  reply: FastifyReply,
): Promise<{ scope: Scope; exhibit: Exclude<Exhibit, { is: 'nothing' }> }> {
  try {
    const name = await locate(ledger.db, worker.repositories, text)
    if (name) {
      const scope = worker.scope(name.repository)
      const exhibit = await exhibitOf(scope, name.id)
      if (exhibit.is !== 'nothing') return { scope, exhibit }
    }
  } catch (error) {
    reply.log.warn({ object: text }, `A landing page cannot be shown. ${messageOf(error)}`)
    throw repositoryUnavailable(reply)
  }
  throw new HttpError(
    404,
    'DOI_NOT_FOUND',
    'No public item has this DOI. Please check the address.',
  )
}

function sendGone(service: Service, reply: FastifyReply, gone: Gone, choice: Choice): FastifyReply {
  if (choice.format === 'page')
    return sendPage(reply.code(410), <GonePage frame={frameOf(service)} gone={gone} />)
  if (gone.is === 'withdrawn')
    throw new HttpError(410, 'DOI_WITHDRAWN', `The DOI ${gone.doi} has been withdrawn.`)
  const citation = gone.record ? ` It was cited as: ${toCitation(gone.record)}` : ''
  throw new HttpError(410, 'DOI_DELETED', `The item of ${gone.doi} has been deleted.${citation}`)
}

import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify'
import { doiPath } from '../../../crosswalks/doi.js'
import { toCitation } from '../../../crosswalks/writers/citation.js'
import { FORMATS } from '../../../crosswalks/writers/formats.js'
import { messageOf } from '../../../hooks/errors.js'
import type { Core } from '../../core/feature.js'
import { type PublicView, publicViewOf } from '../../core/sync/public-view.js'
import type { Scope } from '../../core/sync/scope.js'
import { HttpError } from '../../web/errors.js'
import { UNCACHED } from '../../web/headers.js'
import { sendError } from '../../web/pages/error-page.js'
import { frameOf } from '../../web/pages/frame.js'
import { sendPage } from '../../web/pages/send-page.js'
import type { DataLinks } from '../../web/record/data-links.js'
import { dataLinksOf } from './files.js'
import { type Gone, GonePage } from './gone-page.js'
import { locate } from './locate.js'
import { type Choice, choose } from './negotiation.js'
import { renderFormat, renderLanding } from './render.js'
import { linkHeader, signpostsOf } from './signposts.js'
import { repositoryUnavailable } from './unavailable.js'
import type { LandingView } from './view.js'

function choiceOf({ query, headers }: FastifyRequest): Choice | undefined {
  return choose((query as { format?: unknown }).format, headers.accept)
}

export function answerPageError(
  core: Core,
  error: FastifyError,
  reply: FastifyReply,
): FastifyReply {
  return sendError(core, reply, error, choiceOf(reply.request)?.format === 'page')
}

export async function answerPage(
  core: Core,
  text: string,
  { page, format: named }: { page: number; format?: string },
  reply: FastifyReply,
): Promise<FastifyReply> {
  // Added to what the host's own hooks may have set.
  reply.header('vary', [reply.getHeader('vary') ?? [], 'Accept'].flat().join(', '))
  const choice = choiceOf(reply.request)
  if (!choice) {
    const types = ['text/html', ...FORMATS.map(({ types: [type] }) => type)]
    throw new HttpError(406, 'DOI_NOT_ACCEPTABLE', `Accept must allow one of ${types.join(', ')}`)
  }
  const { scope, view } = await findView(core, text, reply)
  if (view.is !== 'public') return sendGone(core, reply, view, choice)

  const { site } = core
  const { doi } = view.record
  const landing: LandingView = {
    ...view,
    url: site.landingUrl(doi) ?? `${site.path}/landing/${doiPath(doi)}`,
  }
  const findLinks = (): Promise<DataLinks> => dataLinksOf(scope, view.object, page)
  const { format, type } = choice
  if (format === 'page') {
    const dataLinks = await findLinks()
    reply.header('link', linkHeader(signpostsOf(landing, dataLinks)))
    return sendPage(reply, await renderLanding(frameOf(core), landing, dataLinks))
  }
  const body = await renderFormat(format, landing, findLinks)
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
}

async function findView(
  { ledger, repositories, scope: scopeOf }: Core,
  text: string,
  reply: FastifyReply,
): Promise<{ scope: Scope; view: Exclude<PublicView, { is: 'nothing' }> }> {
  try {
    const name = await locate(ledger.db, [...repositories.keys()], text)
    if (name) {
      const scope = scopeOf(name.repository)
      const view = await publicViewOf(scope, name.id)
      if (view.is !== 'nothing') return { scope, view }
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

function sendGone(core: Core, reply: FastifyReply, gone: Gone, choice: Choice): FastifyReply {
  if (choice.format === 'page')
    return sendPage(reply.code(410), <GonePage frame={frameOf(core)} gone={gone} />)
  if (gone.is === 'withdrawn')
    throw new HttpError(410, 'DOI_WITHDRAWN', `The DOI ${gone.doi} has been withdrawn.`)
  const citation = gone.record ? ` It was cited as: ${toCitation(gone.record)}` : ''
  throw new HttpError(410, 'DOI_DELETED', `The item of ${gone.doi} has been deleted.${citation}`)
}

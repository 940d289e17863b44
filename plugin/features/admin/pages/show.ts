import type { FastifyReply } from 'fastify'
import type { FunctionComponent } from 'preact'
import { lazy } from '../../../core/lazy.js'
import type * as all from './all.js'

const modules = lazy(() =>
  Promise.all([import('./all.js'), import('preact'), import('../../../web/pages/send-page.js')]),
)

/** Sends a page by its name, so that no page is loaded before an admin opens one. */
export async function show<Name extends keyof typeof all>(
  reply: FastifyReply,
  name: Name,
  props: Parameters<(typeof all)[Name]>[0],
): Promise<FastifyReply> {
  const [pages, { h }, { sendPage }] = await modules()
  return sendPage(reply, h(pages[name] as FunctionComponent<object>, props))
}

import { type Doi, doiPath } from '../../../../crosswalks/doi.js'
import { type ApiReply, interpret } from '../exchange.js'
import type { HttpRequest, RegistrarError, Transport } from '../registrar.js'
import { jsonOf, NOT_FOUND, recordOf, REST, textOf, xmlOf } from './rest-reply.js'

/** Where the Handle system sends this DOI, which may not be the URL that DataCite has stored. */
export async function resolvedUrl(
  get: (path: string) => Promise<ApiReply>,
  doi: Doi,
): Promise<string | null> {
  const reply = await get(`/dois/${doiPath(doi)}/get-url`)
  if (reply.status === 204 || (reply.status === 404 && reply.errorText !== null)) return null
  const url = reply.status === 200 && textOf(jsonOf(reply).url)
  if (!url) throw failure(reply)
  return url
}

/** What anybody can see of a DOI at DataCite. It has XML only while it is findable. */
export async function readPublicCopy(
  baseUrl: string,
  transport: Transport,
  doi: Doi,
): Promise<{ url: string | null; xml: string | null }> {
  async function get(path: string): Promise<ApiReply> {
    const request: HttpRequest = { method: 'GET', url: baseUrl + path, headers: REST.headers }
    return interpret(REST, request, path, await transport(request))
  }
  const reply = await get(`/dois/${doiPath(doi)}`)
  const record = await recordOf(reply)
  if (record?.doi !== doi && reply.errorText !== NOT_FOUND) throw failure(reply)
  return { url: await resolvedUrl(get, doi), xml: record && (await xmlOf(record)) }
}

/** Neither call needs an account, so no failure is the password's. */
function failure(reply: ApiReply): RegistrarError {
  const explanation = 'DataCite did not say where the DOI resolves.'
  return reply.failure({ kind: 'temporary', unwritten: true, explanation })
}

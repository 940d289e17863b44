import { type ApiReply, type CallApi, REFUSED, WRONG_PASSWORD } from '../exchange.js'
import { FOREIGN, probeDoi } from './probe.js'
import { JSON_API, NOT_FOUND } from './rest-reply.js'

/** Resolves if the account can sign in. Only then is it told that a prefix is not its own, by 403. */
export async function probe(callApi: CallApi, shoulder: string, more = {}): Promise<ApiReply> {
  const attributes = { doi: probeDoi(shoulder), ...more }
  const body = JSON.stringify({ data: { type: 'dois', attributes } })
  const reply = await callApi('POST', '/dois', { type: JSON_API, body })
  if (reply.errorText !== null && [403, 422].includes(reply.status)) return reply
  if (reply.errorText === NOT_FOUND) throw reply.failure(WRONG_PASSWORD)
  if (reply.status !== 404) throw reply.failure()
  const explanation = "DataCite's REST API does not answer here: check doi.baseUrl."
  throw reply.failure({ kind: 'temporary', unwritten: true, explanation })
}

export async function checkPrefix(
  callApi: CallApi,
  shoulder: string,
  more = {},
): Promise<ApiReply> {
  const reply = await probe(callApi, shoulder, more)
  if (reply.status === 403) throw reply.failure({ ...REFUSED, explanation: FOREIGN })
  return reply
}

/** DataCite looks at the domain only of a DOI that is to be more than a draft. */
export async function checkDomain(callApi: CallApi, shoulder: string, url: string): Promise<void> {
  const reply = await checkPrefix(callApi, shoulder, { url, event: 'register' })
  if (!/^url: /m.test(reply.errorText ?? '')) return
  const explanation = `DataCite does not take ${url}. Add its host to the repository's domains in Fabrica, or change the URL.`
  throw reply.failure({ ...REFUSED, explanation })
}

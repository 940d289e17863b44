import { Ajv } from 'ajv'
import { eventually, startHost } from '../../../support/host.js'

const ajv = new Ajv({ formats: { 'date-time': (text) => new Date(text).toISOString() === text } })

export const TOKEN = 'correct horse battery staple'
export const BEARER = { authorization: `Bearer ${TOKEN}` }

/** Calls the admin API, and throws if an answer is not what the OpenAPI document says. */
export function adminOf(app) {
  let document
  async function call(method, path, payload) {
    const url = `/doi/admin${path}`
    const response = await app.inject({ method, url, payload, headers: BEARER })
    document ??= (await app.inject({ url: '/doi/admin/docs/json', headers: BEARER })).json()
    const described = url.split('?')[0].replace(/(dois|preview|runs)\/.+/, '$1/{id}')
    const { content } =
      document.paths[described][method.toLowerCase()].responses[response.statusCode]
    const body = response.json()
    if (!ajv.validate(content['application/json'].schema, body)) throw new Error(ajv.errorsText())
    return { status: response.statusCode, headers: response.headers, body }
  }
  const get = async (path) => (await call('GET', path)).body
  const post = (path, payload) => call('POST', path, payload)
  const ended = (id) =>
    eventually(async () => {
      const run = await get(`/runs/${id}`)
      return run.state !== 'running' && run
    })
  const run = async (path, payload) => ended((await post(path, payload)).body.id)
  return { call, get, post, ended, run }
}

export async function startAdmin(t, overrides, given) {
  const host = await startHost(t, { 'doi.admin.token': TOKEN, ...overrides }, given)
  return { ...host, ...adminOf(host.app) }
}

/** Has EZID refuse the object's next record, in these words. */
export async function refuse({ sandbox, save }, id, words, fields) {
  const when = ({ method, body }) => method !== 'GET' && body.includes('<resource')
  sandbox.fail({ status: 400, body: `error: bad request - ${words}`, when })
  const status = await save(id, fields)
  sandbox.heal()
  return status
}

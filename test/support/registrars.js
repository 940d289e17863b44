import { escapeText } from 'entities'
import { startSandbox } from 'fastify-doi/sandbox'
import { openTransport } from '#plugin/core/registrars/http.js'
import { createRegistrar } from '#plugin/core/registrars/index.js'

/** A small valid DataCite record. `more` is XML that follows the mandatory properties. */
export function dataciteXml({ title = 'Soil cores', type = 'Dataset', more = '' } = {}) {
  return `<?xml version="1.0" encoding="UTF-8"?>
<resource xmlns="http://datacite.org/schema/kernel-4">
<identifier identifierType="DOI">to be assigned</identifier>
<creators><creator><creatorName>Field Station</creatorName></creator></creators>
<titles><title>${escapeText(title).replaceAll('&nbsp;', '\xa0').replaceAll('\r', '&#13;')}</title></titles>
<publisher>Example Repository</publisher>
<publicationYear>2024</publicationYear>
<resourceType resourceTypeGeneral="${type}"/>${more}
</resource>`
}

/** A sandbox and one API's client, both closed with the test. `as` makes another client. */
export async function connect(t, name, options) {
  const sandbox = await startSandbox(options)
  const transport = openTransport()
  t.teardown(() => Promise.all([transport.close(), sandbox.close()]))
  const as = (account, timeoutMs = 10_000, onSend) =>
    createRegistrar(
      name,
      { baseUrl: sandbox.baseUrl(name), username: 'apitest', password: 'apitest', ...account },
      (request) => {
        onSend?.(request)
        return transport.send(request, { timeoutMs })
      },
    )
  return { sandbox, registrar: as(), as }
}

/** The error that a promise rejects with. */
export function failureOf(promise) {
  return promise.then(
    (result) => Promise.reject(new Error(`Expected a failure, got ${JSON.stringify(result)}`)),
    (error) => error,
  )
}

/** A sandbox, and a bare HTTP caller of one of its APIs, which gives `<status> <body>`. */
export async function callSandbox(t, name, options) {
  const sandbox = await startSandbox(options)
  t.teardown(() => sandbox.close())
  const call = async (method, path, body, { user = 'apitest:apitest', ...headers } = {}) => {
    if (user) headers.authorization = `Basic ${btoa(user)}`
    const reply = await fetch(sandbox.baseUrl(name) + path, { method, body, headers })
    return `${reply.status} ${await reply.text()}`
  }
  return { sandbox, call }
}

/** All that a registrar lists under these shoulders. */
export async function listed(registrar, starts) {
  const all = []
  for await (const item of registrar.list(starts)) all.push(item)
  return all
}

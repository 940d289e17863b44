import { Type } from '../../../web/schema.js'
import type { Routes } from '../../../web/scope.js'
import { text } from '../schemas.js'

export const VIEWS = '/admin/view'
/** From the OpenAPI document. */
export const hide = true
// In the query: in a path, a browser would resolve an id such as `a/../b`.
export const id = text(1600, 'An id')
export const Checkbox = Type.Optional(Type.Enum(['yes']))

const MOST_BYTES = 32_768

/** A field that is left empty counts as not given, in a form's body and in its query alike. */
export function acceptForms(app: Routes): void {
  const filled = (fields: [string, unknown][]): object =>
    Object.fromEntries(fields.filter(([, value]) => value !== ''))
  app.addContentTypeParser(
    'application/x-www-form-urlencoded',
    { parseAs: 'string', bodyLimit: MOST_BYTES },
    (_request, body, done) => done(null, filled([...new URLSearchParams(String(body))])),
  )
  app.addHook('preValidation', async (request) => {
    request.query = filled(Object.entries(request.query as object))
  })
}

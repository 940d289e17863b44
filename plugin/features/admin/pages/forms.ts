import type { Routes } from '../../../web/scope.js'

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

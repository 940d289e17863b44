import { failure } from '../../../web/named-route.js'
import { type Schema, Type } from '../../../web/schema.js'

/** What the schemas of all the admin routes have. */
export const ADMIN = { tags: ['Admin'], security: [{ bearer: [] }] }

export const REFUSALS: Record<400 | 401 | 403, Schema> = {
  400: failure('A field is wrong. `fields` says which, and how.'),
  401: failure('The caller is anonymous'),
  403: failure('The caller is no admin, or the request comes from another site'),
}

/** Were `?dryRun=true` or `?reason=review` passed over, more would be done than was meant. */
export const NO_QUERY = Type.Object({}, { additionalProperties: false })

export const NOT_FOUND = failure('The ledger does not know it')

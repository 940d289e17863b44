import { type Doi, parseDoi } from '../../../../crosswalks/doi.js'
import { parseInTurns, runInThread } from '../../in-thread.js'
import { textInTurns } from '../../large-text.js'
import type { Dialect } from '../exchange.js'
import type { HttpReply, RegistrarState } from '../registrar.js'

export const JSON_API = 'application/vnd.api+json'

export const NOT_FOUND = "The resource you are looking for doesn't exist."

export interface RestRecord {
  doi: Doi
  /** Undefined for a state that only DataCite's staff set, such as `flagged`. */
  state: RegistrarState | undefined
  url: string | null
  /** In base64. `xmlOf` decodes it. */
  encodedXml: string | null
  /** Whether DataCite says that it has not yet got the DOI into the Handle system. */
  lacksHandle: boolean
}

const STATES = new Map<unknown, RegistrarState>([
  ['draft', 'reserved'],
  ['findable', 'published'],
  ['registered', 'hidden'],
])

export const REST: Dialect = {
  name: 'DataCite',
  headers: { accept: JSON_API },
  errorText(reply) {
    if (reply.status < 400) return null
    const { errors } = jsonOf(reply)
    const messages = (Array.isArray(errors) ? errors : []).flatMap((error) => {
      const { source, title } = fieldsOf(error)
      if (typeof title !== 'string') return []
      return typeof source === 'string' ? `${source}: ${title}` : title
    })
    return messages.join('\n') || null
  },
}

export function hasError({ errorText }: { errorText: string | null }, text: string): boolean {
  return errorText?.split('\n').includes(text) ?? false
}

/** The DOI's record in a successful reply, or null where it holds none. */
export async function recordOf({ status, body, bytes }: HttpReply): Promise<RestRecord | null> {
  if (status !== 200 && status !== 201) return null
  if (!bytes) return recordInBody(body)
  const module = new URL('reply-thread.js', import.meta.url)
  return runInThread(module, bytes).then(
    (posted) => parseInTurns(posted) as Promise<RestRecord | null>,
    // The registrar has acted, so its answer must be read even where no thread can start.
    () => recordInBody(body),
  )
}

export function recordInBody(body: string): RestRecord | null {
  return parseRecord(jsonOf({ body }).data)
}

export function parseRecord(resource: unknown): RestRecord | null {
  const { id, attributes } = fieldsOf(resource)
  const { state, url, xml, registered } = fieldsOf(attributes)
  const doi = parseDoi(textOf(id))
  if (!doi || !textOf(state)) return null
  return {
    doi,
    state: STATES.get(state),
    url: textOf(url),
    encodedXml: textOf(xml),
    lacksHandle: registered === null,
  }
}

export async function xmlOf({ encodedXml }: RestRecord): Promise<string | null> {
  return encodedXml && textInTurns(Buffer.from(encodedXml, 'base64'))
}

export function jsonOf({ body }: Pick<HttpReply, 'body'>): Record<string, unknown> {
  try {
    return fieldsOf(JSON.parse(body))
  } catch {
    return {}
  }
}

export function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' ? { ...value } : {}
}

export function textOf(value: unknown): string | null {
  return typeof value === 'string' && value !== '' ? value : null
}

import { type Doi, parseDoi } from '../../../../crosswalks/doi.js'
import type { ApiReply, Dialect } from '../exchange.js'
import type {
  Account,
  HttpReply,
  RegistrarCopy,
  RegistrarError,
  RegistrarState,
} from '../registrar.js'
import { parseAnvl } from './anvl.js'
import { elementsXml } from './elements-xml.js'
import { arrivalOf, urlOf } from './target.js'

export type Elements = Record<string, string | undefined>

export const EZID: Dialect = {
  name: 'EZID',
  // An XML type here would get the HTML interface.
  headers: { accept: 'text/plain' },
  errorText: (reply) => statusLine(reply).error ?? null,
}

const BUSY = 'concurrency limit exceeded'

const STATES = new Map<string | undefined, RegistrarState>([
  ['reserved', 'reserved'],
  ['public', 'published'],
  ['unavailable', 'hidden'],
])

/** Undefined where the elements give no known state. */
export function copyOf(doi: Doi, raw: string, account: Account): RegistrarCopy | undefined {
  const { _status, _target, _export, datacite, ...others } = parseAnvl(raw)
  const state = STATES.get(_status?.split('|')[0]?.trim())
  if (!state) return undefined
  const target = _target && !isOwnPage(_target, doi, account) ? _target : null
  const url = target && urlOf(doi, target)
  const elements = Object.fromEntries(
    Object.entries(others).filter(([name]) => /^[^_].*\./.test(name)),
  )
  const copy: RegistrarCopy = { state, url: url ?? target, xml: datacite || null, elements, raw }
  if (!datacite) copy.elementsXml = elementsXml(elements)
  if (target && !url && state === 'published') copy.resolvesTo = arrivalOf(target)
  if (_status === 'unavailable' && _export === 'no') copy.hiddenAsPrivate = true
  return copy
}

export function statusLine({ body }: HttpReply): Elements {
  return parseAnvl(body.split('\n', 1)[0] ?? '')
}

export function doiOf(reply: HttpReply): Doi | null {
  return parseDoi(statusLine(reply).success?.split(' | ')[0])
}

export function confirm(reply: ApiReply, status: number, doi: Doi): void {
  if (reply.status !== status || doiOf(reply) !== doi) throw failure(reply)
}

export function failure(reply: ApiReply): RegistrarError {
  if (reply.errorText === BUSY) return reply.failure({ kind: 'temporary', unwritten: true })
  if (reply.errorText !== 'forbidden') return reply.failure()
  const explanation = 'The DOI or its shoulder belongs to another account.'
  return reply.failure({ kind: 'refused', unwritten: true, explanation })
}

/** A DOI without a target reads back with EZID's page about it, under EZID's public name. */
function isOwnPage(target: string, doi: Doi, { baseUrl }: Account): boolean {
  if (!URL.canParse(target)) return false
  const { host, pathname } = new URL(target)
  const [, identifier] = pathname.split('/id/doi:')
  return (
    (host === new URL(baseUrl).host || /^ezid[\w-]*\.cdlib\.org$/.test(host)) &&
    identifier !== undefined &&
    parseDoi(`doi.org/${identifier}`) === doi
  )
}

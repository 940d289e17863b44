import { STATUS_CODES } from 'node:http'
import { type Answer, Refusal } from '../api.js'
import type { Content } from './content.js'
import { type DspaceItem, isPublic } from './items.js'
import type { DspaceAccount } from './site.js'

/** A request, as DSpace sees it. */
export interface Call {
  content: Content
  /** The server's address: `…/server`. */
  baseUrl: string
  /** Below that, without the query. */
  path: string
  query: URLSearchParams
  /** Undefined without a token, and with a bad one. */
  account: DspaceAccount | undefined
}

const MESSAGES: Record<number, string> = {
  401: 'Authentication is required',
  403: 'Access is denied',
}

export function json(body: object, status = 200): Answer {
  const headers = { 'content-type': 'application/hal+json;charset=UTF-8' }
  return { status, headers, body: JSON.stringify(body) }
}

export function empty(status: number, headers: Answer['headers'] = {}): Answer {
  return { status, headers, body: '' }
}

export function errorAnswer(
  call: Pick<Call, 'baseUrl' | 'path'>,
  status: number,
  message?: string,
): Answer {
  const body = {
    timestamp: new Date().toISOString().replace('Z', '+00:00'),
    ...{ status, error: STATUS_CODES[status] ?? '' },
    message: message ?? MESSAGES[status] ?? 'An exception has occurred',
    path: new URL(call.baseUrl).pathname + call.path,
  }
  return { ...json(body, status), headers: { 'content-type': 'application/json;charset=UTF-8' } }
}

export function refuse(call: Call, status: number, message?: string): never {
  throw new Refusal(errorAnswer(call, status, message))
}

export function deny(call: Call): never {
  return refuse(call, call.account ? 403 : 401)
}

export function isSiteAdmin({ account }: Call): boolean {
  return account !== undefined && (account.administers ?? 'site') === 'site'
}

export function administersItems(call: Call): boolean {
  return isSiteAdmin(call) || call.account?.administers === 'collections'
}

export function mayRead(call: Call, item: DspaceItem): boolean {
  return (
    isPublic(item) || administersItems(call) || (call.content.setup.onCampus && !item.withdrawn)
  )
}

/** An item that is neither archived nor withdrawn takes an administrator of the site. */
export function mayWrite(call: Call, item: DspaceItem): boolean {
  return item.inArchive || item.withdrawn ? administersItems(call) : isSiteAdmin(call)
}

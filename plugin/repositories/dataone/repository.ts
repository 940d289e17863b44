import { DoiError } from '../../../hooks/errors.js'
import { PROPERTIES } from '../../core/config/properties.js'
import { Expected, type Parser } from '../../core/config/values.js'
import { asRepository, type DataoneRepository } from './adapter.js'
import { MemberNode } from './member-node.js'
import { DATAONE_PROPERTIES } from './properties.js'

export type { DataoneRepository }

export interface DataoneOptions {
  /** The Member Node's base URL, such as `https://example.org/metacat/d1/mn`. */
  baseUrl?: string
  /** Another name for `baseUrl`. */
  nodeUrl?: string
  /** The node that must answer there, such as `urn:node:KNB`. */
  nodeId?: string
  /** Sent as a bearer token with `listObjects`, and with nothing else. */
  token?: string
  /** The time allowed for one request. Default: 65,000. */
  timeoutMs?: number
}

/** A DataONE Member Node, such as a Metacat or a GMN, read over its API. */
export function dataoneRepository(options: DataoneOptions): DataoneRepository {
  const { nodeUrl, baseUrl = nodeUrl, nodeId, token, timeoutMs } = options ?? {}
  const timeout = PROPERTIES.timeoutMs
  const node = new MemberNode({
    baseUrl: parsed('baseUrl', baseUrl, PROPERTIES.nodeUrl.parse),
    nodeId: nodeId?.trim() || undefined,
    token: token ? parsed('token', token, DATAONE_PROPERTIES.dataoneToken.parse) : undefined,
    timeoutMs: parsed('timeoutMs', timeoutMs ?? timeout.default, timeout.parse),
  })
  return asRepository(node)
}

function parsed<Value>(
  name: string,
  given: string | number | undefined,
  parse: Parser<Value>,
): Value {
  try {
    return parse(String(given ?? '').trim())
  } catch (error) {
    if (!(error instanceof Expected)) throw error
    throw new DoiError(
      'DOI_BAD_OPTION',
      `dataoneRepository: ${name} is ${given === undefined ? 'missing' : 'wrong'}: expected ${error.message}`,
    )
  }
}

import type { KeyObject } from 'node:crypto'
import { once } from 'node:events'
import { request } from 'node:https'
import type { IncomingMessage } from 'node:http'
import type { TLSSocket } from 'node:tls'
import { messageOf } from '../../../hooks/errors.js'
import type { Log } from '../../core/log.js'

const TIMEOUT_MS = 10_000
/** A token that fails makes us ask again, and anybody can send one. */
const REFETCH_MS = 60_000
const KEY_TTL_MS = 3_600_000

/** A Coordinating Node signs its tokens with the key of its web server's certificate. */
export async function fetchSigningKey(url: string): Promise<KeyObject> {
  const signal = AbortSignal.timeout(TIMEOUT_MS)
  const outgoing = request(url, { method: 'HEAD', agent: false, signal }).end()
  try {
    const [reply] = (await once(outgoing, 'response')) as [IncomingMessage]
    const key = (reply.socket as TLSSocket).getPeerX509Certificate()?.publicKey
    if (key?.asymmetricKeyType === 'rsa') return key
    throw new Error('its certificate has no RSA key')
  } catch (error) {
    throw new Error(`The key of ${url} cannot be fetched: ${messageOf(error)}`, { cause: error })
  } finally {
    outgoing.on('error', () => {}).destroy()
  }
}

/** Fetched when the first token comes. While the node is down, its last key stays. */
export function signingKeyOf(
  url: string,
  log: Log,
): (isDoubted: boolean) => Promise<KeyObject | undefined> {
  let key = Promise.resolve<KeyObject | undefined>(undefined)
  let askedAt = -Infinity
  return (isDoubted) => {
    if (performance.now() - askedAt < (isDoubted ? REFETCH_MS : KEY_TTL_MS)) return key
    askedAt = performance.now()
    const last = key
    return (key = fetchSigningKey(url).catch((error) => (log.warn(messageOf(error)), last)))
  }
}

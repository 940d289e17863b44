import { createPublicKey, type KeyObject, X509Certificate } from 'node:crypto'
import { readFile } from 'node:fs/promises'
import { jwtVerify } from 'jose'
import type { Authenticate } from '../../core/host.js'

const RULES = { algorithms: ['RS256'], requiredClaims: ['exp', 'sub'], clockTolerance: 30 }

/** The key of a certificate, or a bare one. Of a chain only the first counts: the rest are issuers. */
export async function readSigningKey(path: string): Promise<KeyObject> {
  const bytes = await readFile(path)
  let key: KeyObject
  try {
    key = bytes.includes('PUBLIC KEY-----')
      ? createPublicKey(bytes)
      : new X509Certificate(bytes).publicKey
  } catch {
    throw new Error(`${path} is neither an X.509 certificate nor a public key in PEM`)
  }
  if (key.asymmetricKeyType === 'rsa') return key
  throw new Error(`${path} holds no RSA key, and DataONE signs its tokens with one`)
}

function looksLikeJwt(token: string): boolean {
  return token.startsWith('eyJ')
}

async function subjectOf(
  token: string,
  keys: (KeyObject | undefined)[],
): Promise<string | undefined> {
  const attempts = keys.flatMap((key) => (key ? [jwtVerify(token, key, RULES)] : []))
  return (await Promise.any(attempts).catch(() => null))?.payload.sub
}

/** Signs in the bearer of a DataONE token. No such token makes an admin. */
export function tokenAuthentication(
  keys: KeyObject[],
  fetchedKey?: (isDoubted: boolean) => Promise<KeyObject | undefined>,
): Authenticate {
  return async ({ headers }) => {
    const token = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1]
    if (!token || !looksLikeJwt(token)) return null
    const subject =
      (await subjectOf(token, keys)) ??
      (await subjectOf(token, [await fetchedKey?.(false)])) ??
      (await subjectOf(token, [await fetchedKey?.(true)]))
    return subject && subject !== 'public' ? { subject } : null
  }
}

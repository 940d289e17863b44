import { domainToASCII } from 'node:url'
import { Expected, list, type Parser } from '../../core/config/values.js'

const ADDRESS =
  /^(?:mailto:)?([\w!#$%&'*+/=?^`{|}~-]+(?:\.[\w!#$%&'*+/=?^`{|}~-]+)*)@([\p{L}\p{M}\d.-]+)$/iu
const DOMAIN = /^[a-z\d-]+(?:\.[a-z\d-]+)*$/
const LONGEST = 254

/** In lower case, so that one person is one address. Null unless it is exactly one address. */
export function parseAddress(text: unknown): string | null {
  const [, local, given = ''] = (typeof text === 'string' && ADDRESS.exec(text.trim())) || []
  const domain = domainToASCII(given)
  const address = `${local}@${domain}`.toLowerCase()
  return DOMAIN.test(domain) && address.length <= LONGEST ? address : null
}

export const addressList: Parser<string[]> = (value) =>
  list(value).map((text) => {
    const address = parseAddress(text)
    if (address) return address
    throw new Expected(`e-mail addresses separated by commas, and "${text}" is not one`)
  })

export const mailbox: Parser<{ name: string; address: string }> = (value) => {
  const [, name = '', inner = value] = /^"?([^<>]*?)"?\s*<([^<>]+)>$/.exec(value) ?? []
  const address = parseAddress(inner)
  if (address) return { name, address }
  throw new Expected('an address such as doi@example.org or DOI service <doi@example.org>')
}

import type { NameIdentifier } from '../record/record.js'

const SIXTEEN_DIGITS = /(?:^|[/:])(\d{4})-?(\d{4})-?(\d{4})-?(\d{3}[\dX])\/?$/i
const ROR = /(?:^|\/)(0[a-hj-km-np-tv-z\d]{6})(\d\d)\/?$/
const CROCKFORD_BASE_32 = '0123456789abcdefghjkmnpqrstvwxyz'

/** ORCID iDs and ISNIs share their form and their check digit (ISO 7064, MOD 11-2). */
function checkedGroups(text: string): string[] | undefined {
  if (text.length > 200) return undefined
  const compact = text.replace(/\s+/g, '').replace(/[\u2010-\u2015]/g, '-')
  const groups = SIXTEEN_DIGITS.exec(compact.toUpperCase())?.slice(1)
  if (!groups) return undefined
  const digits = groups.join('')
  let total = 0
  for (const digit of digits.slice(0, 15)) total = (total + Number(digit)) * 2
  return '0123456789X'[(12 - (total % 11)) % 11] === digits[15] ? groups : undefined
}

function identifier(scheme: string, schemeUri: string, path: string): NameIdentifier {
  return { nameIdentifier: `${schemeUri}/${path}`, nameIdentifierScheme: scheme, schemeUri }
}

/** The blocks of ISNIs that are set aside for ORCID, and how an ORCID iD is written in them. */
const ORCID_BLOCK = /^(?:00000001[5-9]|00000002|00000003[0-4]|0009)/
const HYPHENATED = /^(?:0000\W(?!0001\W[0-4]|0003\W[5-9])000[0-3]|0009\W\d{4})[-\u2010-\u2015]/
/** An iD of ORCID's test site is somebody else's on the real one. */
const NO_ORCID = /isni|sandbox\.orcid/i

/**
 * An ORCID iD, bare or as a URL, if its check digit is right. An ISNI has the same form, so what
 * is not called an ORCID iD has to be a bare one from ORCID's own blocks.
 */
export function readOrcid(text: string | undefined): NameIdentifier | undefined {
  const groups = text ? checkedGroups(text) : undefined
  if (!text || !groups || NO_ORCID.test(text)) return undefined
  const bare = text.trim()
  // In groups with spaces, as an ISNI is written, even what is called an iD must be from ORCID's blocks.
  if (/\d \d{4} \d/.test(bare) && !ORCID_BLOCK.test(groups.join(''))) return undefined
  const isOrcid =
    /orcid/i.test(text) ||
    HYPHENATED.test(bare) ||
    (/^\d{4}\S*$/.test(bare) && ORCID_BLOCK.test(groups.join('')))
  return isOrcid ? identifier('ORCID', 'https://orcid.org', groups.join('-')) : undefined
}

/** The identifier of a person or an organisation, where the text tells of which kind it is. */
export function readNameIdentifier(text: string): NameIdentifier | undefined {
  if (/isni/i.test(text)) return readIsni(text.replace(/^isni:? ?/i, ''))
  return /\bror\.org\//.test(text) ? readRor(text) : readOrcid(text)
}

export function readIsni(text: string): NameIdentifier | undefined {
  const groups = checkedGroups(text)
  return groups && identifier('ISNI', 'https://isni.org', `isni/${groups.join('')}`)
}

export function readRor(text: string): NameIdentifier | undefined {
  const [, body, check] = ROR.exec(text.toLowerCase()) ?? []
  if (body === undefined) return undefined
  let number = 0
  for (const digit of body) number = number * 32 + CROCKFORD_BASE_32.indexOf(digit)
  const isRight = 98 - ((number * 100) % 97) === Number(check)
  return isRight ? identifier('ROR', 'https://ror.org', `${body}${check}`) : undefined
}

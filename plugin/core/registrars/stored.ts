// What a registrar changes in a record by itself.

/** DataCite refuses a scheme in capitals. */
export function lowerScheme(url: string): string {
  return url.replace(/^[a-z]+:/i, (scheme) => scheme.toLowerCase())
}

const BLANKED_BY_EZID = /[\x7f-\x84\x86-\x9f]|(?![\ufde0-\ufdef])\p{Noncharacter_Code_Point}/gu

/** EZID turns most control characters and non-characters into spaces. */
export function ezidText(text: string): string {
  return text.replace(BLANKED_BY_EZID, ' ')
}

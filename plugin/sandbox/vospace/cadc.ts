import { unescape } from 'node:querystring'
import { fault } from './tree.js'

const CORE = 'ivo://ivoa.net/vospace/core#'
export const PUBLIC_READ = `${CORE}publicread`
export const GROUPS = [`${CORE}groupread`, `${CORE}groupwrite`]
export const INHERITS = 'ivo://cadc.nrc.ca/vospace/core#inheritPermissions'
export const BY_TOKEN = 'ivo://ivoa.net/sso#token'

const KNOWN_PROPERTIES = `title creator subject description publisher contributor date type format
  identifier source language relation coverage rights availableSpace runid quota content-date
  length encoding MD5 groupread groupwrite ispublic`
  .split(/\s+/)
  .map((name) => CORE + name)

/** CADC's servers refuse any other property in the standard's namespace. */
export function requireKnownProperties(uris: Iterable<string>): void {
  for (const uri of uris) {
    if (uri.startsWith('ivo://ivoa.net/vospace') && !KNOWN_PROPERTIES.includes(uri))
      throw fault('InvalidArgument', `${uri}: unrecognized property URI in vospace namespace`)
  }
}

/** cavern keeps each node under its name in a file system. */
export function requireShortNames(path: string): void {
  if (path.split('/').some((name) => Buffer.byteLength(name) > 255))
    throw fault('InternalFault', `${path}: File name too long`)
}

/** They put a decoded path into a URI as it is. That throws, or means another path. */
export function reparsedPath(path: string): string {
  if (/["<>[\\\]^`{|}\p{Z}\p{Cc}]|%(?![\da-f]{2})/iu.test(path))
    throw fault('InternalFault', `BUG: VOSURI syntax: ${path}`)
  return unescape(path.split(/[?#]/)[0] as string)
}

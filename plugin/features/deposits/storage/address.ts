import { fileURLToPath } from 'node:url'
import { Expected, type Parser } from '../../../core/config/values.js'

export type StorageAddress = { kind: 'file'; path: string } | { kind: 'vospace'; uri: string }

export const storageAddress: Parser<StorageAddress> = (value) => {
  if (/^file:\/\/\//i.test(value) && URL.canParse(value))
    return { kind: 'file', path: fileURLToPath(value) }
  const path = /^file:(?:\/\/)?(.+)$/i.exec(value)?.[1]
  if (path) return { kind: 'file', path }
  if (/^vos:\/\/[\w.~!-]+(?:\/[\w.~-]+)+\/?$/.test(value))
    return { kind: 'vospace', uri: value.replace(/\/$/, '') }
  throw new Expected('file:PATH, or a VOSpace container such as vos://example.org~vault/deposits')
}

import Negotiator from 'negotiator'
import { type Format, FORMATS } from '../../../crosswalks/writers/formats.js'

export interface Choice {
  format: Format | 'page'
  /** For `Content-Type`. */
  type: string
}

const offer = (format: Choice['format'], type: string): Choice => ({
  format,
  type: `${type}; charset=utf-8`,
})
const OFFERS = [
  offer('page', 'text/html'),
  ...FORMATS.flatMap((format) => format.types.map((type) => offer(format, type))),
]

/** A format's name wins over `Accept`. Undefined where nothing that is offered will do. */
export function choose(name: unknown, accept: string | undefined): Choice | undefined {
  const named = OFFERS.find(({ format }) => format !== 'page' && format.name === name)
  if (named) return named
  const negotiator = new Negotiator({ headers: { accept: accept || '*/*' } })
  const best = negotiator.mediaType(OFFERS.map(({ type }) => type))
  return OFFERS.find(({ type }) => type === best)
}

import { subscript, superscript } from './raised-text.js'

const LAYOUT = /<\/(?:mml:)?m(?:sup|sub|subsup|frac|sqrt)>/
const TAG =
  /<(\/?)(?:mml:)?(m(?:sup|sub|subsup|frac|sqrt|row|style|text|[ino])|semantics|annotation)(?:\s[^<>]*)?(?<!\/)>/g
const MAX_DEPTH = 30

const grouped = (text: string): string => (/^[\p{L}\d.]*$/u.test(text) ? text : `(${text})`)

function written(element: string, parts: string[]): string {
  const [first = '', second = '', third = ''] = parts
  if (element === 'msup') return first + superscript(second)
  if (element === 'msub') return first + subscript(second, first.slice(-1))
  if (element === 'msubsup') return first + subscript(second, first.slice(-1)) + superscript(third)
  if (element === 'mfrac') return `(${grouped(first)}/${grouped(second)})`
  if (element === 'msqrt') return `√(${parts.join('')})`
  return element === 'annotation' ? '' : parts.join('')
}

/** Powers, fractions and roots as plain text. Without their tags alone, ½ would read as 12. */
export function withoutMathLayout(text: string): string {
  if (!LAYOUT.test(text)) return text
  const open: string[][] = [[]]
  let from = 0
  for (const { 0: tag, 1: isEnd, 2: element = '', index } of text.matchAll(TAG)) {
    const between = text.slice(from, index)
    if (open.length === 1 || between.trim() !== '') open.at(-1)?.push(between)
    from = index + tag.length
    if (!isEnd && open.push([]) > MAX_DEPTH) return text
    if (!isEnd || open.length === 1) continue
    const parts = open.pop() as string[]
    open.at(-1)?.push(written(element, parts))
  }
  return open.flat().join('') + text.slice(from)
}

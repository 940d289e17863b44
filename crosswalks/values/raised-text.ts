const PLAIN = '0123456789+-−–=()n'
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁼⁽⁾ⁿ'
const SUBSCRIPTS = '₀₁₂₃₄₅₆₇₈₉₊₋₋₋₌₍₎ₙ'

function spelledIn(signs: string, text: string): string | undefined {
  const spelled = [...text].map((sign) => signs[PLAIN.indexOf(sign)])
  return spelled.includes(undefined) ? undefined : spelled.join('')
}

/** Raised text as plain text that means the same: `10⁶`, `x^(0.5)`, `2nd`. */
export function superscript(written: string): string {
  const text = written.trim()
  if (text.length > 200 || /^(?:st|nd|rd|th|e|er|re|ème|[oa®™©°*†º]|TM|)$/.test(text))
    return written
  const raised = spelledIn(SUPERSCRIPTS, text) ?? (text.length === 1 ? `^${text}` : `^(${text})`)
  return written.replace(text, () => raised)
}

/** Lowered text is flattened, as in `CO2`, unless it would join the number or the fraction before it. */
export function subscript(text: string, before: string): string {
  const wouldJoin = /[\d/]/.test(before) && /^\d{1,20}$/.test(text)
  return (wouldJoin && spelledIn(SUBSCRIPTS, text)) || text
}

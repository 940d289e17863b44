// DSpace reads its files with Apache Commons Configuration, whose rules are not Java's.

export interface Line {
  key: string
  /** With its commas still escaped. */
  value: string
}

const ESCAPES: Record<string, string> = { t: '\t', n: '\n', r: '\r', f: '\f' }

export function parseCfg(text: string): Line[] {
  const lines: Line[] = []
  let joined = ''
  for (const line of text.split(/\r\n?|\n/).map((each) => each.trim())) {
    // A comment or an empty line does not end a continued value.
    if (line === '' || /^[#!]/.test(line)) continue
    if (isContinued(line)) joined += line.slice(0, -1)
    else {
      lines.push(splitLine(joined + line))
      joined = ''
    }
  }
  return joined ? [...lines, splitLine(joined)] : lines
}

/** A value is a list, unless its commas are escaped. */
export function elementsOf(value: string): string[] {
  const elements = ['']
  for (const [part] of value.matchAll(/\\[\\,]|[^\\,]+|[\\,]/g)) {
    if (part === ',') elements.push('')
    else elements[elements.length - 1] += /^\\./.test(part) ? part.slice(1) : part
  }
  return elements.map((element) => element.trim())
}

function isContinued(line: string): boolean {
  let start = line.length
  while (line[start - 1] === '\\') start--
  return (line.length - start) % 2 === 1
}

function splitLine(line: string): Line {
  let end = 0
  while (end < line.length && !/[\s=:]/.test(line.charAt(end))) end += line[end] === '\\' ? 2 : 1
  const value = line.slice(end).trimStart().replace(/^[=:]/, '').trim()
  return { key: unescaped(line.slice(0, end)), value: unescaped(value) }
}

/** An unknown escape keeps its backslash. */
function unescaped(text: string): string {
  return text.replace(/\\(?:u([\da-fA-F]{4})|([tnrf:#=!\\'"]))/g, (_, hex?: string, mark = '') =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : (ESCAPES[mark as string] ?? (mark as string)),
  )
}

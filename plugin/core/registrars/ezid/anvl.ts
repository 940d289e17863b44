/** ANVL escapes a few ASCII characters as `%XX`. It is not URL encoding: the rest stays raw. */
function escape(text: string, special: RegExp): string {
  return text.replace(special, (character) => encodeURIComponent(character))
}

function unescape(text: string): string {
  return text.replace(/%([0-9a-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  )
}

/** Leaves out what is undefined. An empty value makes EZID delete that element. */
export function writeAnvl(elements: Record<string, string | undefined>): string {
  return Object.entries(elements)
    .flatMap(([name, value]) =>
      value === undefined ? [] : `${escape(name, /[%:\r\n]/g)}: ${escape(value, /[%\r\n]/g)}\n`,
    )
    .join('')
}

/** Reads what EZID writes: one element a line. A line that is no element is passed over. */
export function parseAnvl(text: string): Record<string, string> {
  const elements = text.split(/\r\n?|\n/).flatMap((line) => {
    const [, name, value = ''] = /^([^:]+): ?(.*)$/s.exec(line) ?? []
    return name === undefined ? [] : [[unescape(name), unescape(value)] as const]
  })
  return Object.fromEntries(elements)
}

const MAX_REMEMBERED = 500

/**
 * Keeps the answers for short texts, which a repository's records repeat: languages, types, roles.
 * An answer must not be changed by whoever gets it.
 */
export function remember<T>(read: (text: string) => T, maxLength = 100): (text: string) => T {
  const answers = new Map<string, T>()
  return (text) => {
    if (text.length > maxLength) return read(text)
    const known = answers.get(text)
    if (known !== undefined || answers.has(text)) return known as T
    if (answers.size >= MAX_REMEMBERED) answers.clear()
    const copy = copyOf(text)
    const answer = read(copy)
    answers.set(copy, answer)
    return answer
  }
}

/** For a text that is kept. A slice of a document would keep the whole document in memory. */
export function copyOf(text: string): string {
  return Buffer.from(text, 'utf16le').toString('utf16le')
}

/** For a name. V8 keeps one copy of a text that is a key, and compares two such by their addresses. */
export function interned(text: string): string {
  return text.length > 100 ? text : (Object.keys({ [text]: true })[0] as string)
}

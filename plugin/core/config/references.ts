const MAX_DEPTH = 10
const MAX_REFERENCES = 100

/** Fills in each `${key}`. One that is unknown, or that goes round in a circle, stays as it is. */
export function fillReferences(text: string, find: (key: string) => string | undefined): string {
  let count = 0
  const fill = (part: string, depth: number): string =>
    part.replace(/\$\{([^{}]+)\}/g, (reference, key: string) => {
      const found = depth < MAX_DEPTH && count++ < MAX_REFERENCES ? find(key) : undefined
      return found === undefined ? reference : fill(found.trim(), depth + 1)
    })
  return fill(text, 0)
}

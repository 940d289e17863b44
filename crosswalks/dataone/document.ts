import { CrosswalkError } from '../error.js'
import type { Field } from '../source/field.js'
import { type Limits, resolveLimits } from '../source/limits.js'
import { parseDocument } from '../source/parse.js'
import type { Document } from '../source/read-text.js'
import { refuseErrorPage, XmlReader } from '../source/xml-reader.js'

/** Reads all of an XML document that must have this root. `what` names its kind in a refusal. */
export async function readXmlDocument(
  document: Document,
  rootName: string,
  what: string,
  given?: Partial<Limits>,
): Promise<Field> {
  const limits = resolveLimits(given)
  const refuse = (found: string): never => {
    throw new CrosswalkError(
      'UNKNOWN_FORMAT',
      `the source is not ${what}: expected the root <${rootName}>, not ${found}`,
    )
  }
  let root: Field | undefined
  const reader = new XmlReader((element) => {
    refuseErrorPage(element)
    root = element.name === rootName ? element : refuse(`<${element.name}>`)
    return { outline: true }
  }, limits)
  await parseDocument(document, reader, limits, () => {})
  return root ?? refuse('JSON')
}

/** An identifier exactly as it was written: normalising one would make it another object's. */
export function identifierAt(parent: Field, path: string): string | undefined {
  return parent.all(path)[0]?.rawText.trim() || undefined
}

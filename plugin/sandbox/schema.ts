import { type Element, elementsOf, parseDocument, select, textOf } from './document.js'
import type { RecordStoreOptions } from './record-store.js'

export const KERNEL_4 = 'http://datacite.org/schema/kernel-4'

export interface SchemaError {
  /** The top-level property at fault, or `xml`. */
  source: string
  message: string
}

const MANDATORY: Record<string, RegExp> = {
  identifier: /\S/,
  'creators/creator/creatorName': /^/,
  'titles/title': /^/,
  publisher: /./s,
  publicationYear: /^\s*\d{4}\s*$/,
  resourceType: /^/,
}

/** By attribute, the values that came with schema 4.7. */
const NEW_IN_4_7 = new Map([
  ['resourceTypeGeneral', /^(Poster|Presentation)$/],
  ['relatedItemType', /^(Poster|Presentation)$/],
  ['relatedIdentifierType', /^(RAiD|SWHID)$/],
  ['relatedItemIdentifierType', /^(RAiD|SWHID)$/],
  ['relationType', /^Other$/],
  ['relationTypeInformation', /^/],
])

/** Stands in for DataCite's XSD, which this package may not ship, and then asks `validateXml`. */
export function schemaError(
  xml: string,
  version: '4.6' | '4.7',
  { validateXml }: RecordStoreOptions,
): SchemaError | null {
  try {
    const root = parseDocument(xml)
    const error = mandatoryError(root) ?? (version === '4.6' ? tooNew(root) : null)
    if (error) return error
    const message = validateXml?.(xml)
    return message ? { source: 'xml', message } : null
  } catch (error) {
    return { source: 'xml', message: error instanceof Error ? error.message : String(error) }
  }
}

function mandatoryError(root: Element): SchemaError | null {
  if (root.namespace !== KERNEL_4 || root.local !== 'resource') {
    const message = `Element '{${root.namespace}}${root.local}': No matching global declaration available for the validation root.`
    return { source: 'xml', message }
  }
  for (const [path, pattern] of Object.entries(MANDATORY)) {
    const source = path.replace(/\/.*/, '')
    const [element] = select(root, path)
    if (!element) {
      return { source, message: `Missing child element(s). Expected is ( ${path} ).` }
    }
    if (!pattern.test(textOf(element))) {
      return { source, message: `Element '${path}': '${textOf(element)}' is not a valid value.` }
    }
  }
  if (select(root, 'resourceType')[0]?.attributes.resourceTypeGeneral) return null
  const message = "The attribute 'resourceTypeGeneral' is required but missing."
  return { source: 'resourceType', message }
}

function tooNew(element: Element): SchemaError | null {
  for (const [name, value] of Object.entries(element.attributes)) {
    if (!NEW_IN_4_7.get(name)?.test(value)) continue
    const message = `Element '${element.local}', attribute '${name}': The value '${value}' is not allowed.`
    return { source: 'xml', message }
  }
  return elementsOf(element).map(tooNew).find(Boolean) ?? null
}

import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { XmlDocument, XmlError, XsdValidator } from 'libxml2-wasm'
import { xmlRegisterFsInputProviders } from 'libxml2-wasm/lib/nodejs.mjs'
import { outside } from './outside.js'

const schema = outside('schemas/datacite-4.6')

/** Pass it to tap as `skip`: it holds the reason where DataCite's XSD is absent. */
export const skipXsd = schema.skip

let loaded

function validator() {
  if (skipXsd) throw new Error(`cannot validate: ${skipXsd}`)
  if (!loaded) {
    xmlRegisterFsInputProviders()
    const url = join(schema.path, 'metadata.xsd')
    // The validator points into the document, so the document must outlive it.
    const document = XmlDocument.fromBuffer(readFileSync(url), { url })
    loaded = { document, validator: XsdValidator.fromDoc(document) }
  }
  return loaded.validator
}

/** What libxml2 finds wrong with the XML under DataCite's 4.6 XSD. Empty where it is valid. */
export function xsdErrors(xml) {
  const xsd = validator()
  let document
  try {
    document = XmlDocument.fromString(xml)
    xsd.validate(document)
    return []
  } catch (error) {
    if (!(error instanceof XmlError)) throw error
    return (
      error.details?.map(({ line, message }) => `line ${line}: ${message.trim()}`) ?? [
        error.message,
      ]
    )
  } finally {
    document?.dispose()
  }
}

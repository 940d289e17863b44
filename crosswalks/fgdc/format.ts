import type { SourceFormat } from '../engine/crosswalk.js'
import type { Field } from '../source/field.js'
import { outlineOf } from '../source/outline.js'

const NAMESPACE = /^$|fgdc|csdgm|mercury|esri|nbii/i

/** What holds a record in an envelope. Elsewhere in one, a `metadata` is only a wrapper. */
const HOLDERS = new Set(['metadata', 'xmlData', 'GetRecordByIdResponse', 'SearchResults'])

/** ESRI's prompts and notes to itself, a template's prompts in brackets, and the standard's word for an empty element. */
const NO_VALUE =
  /^\s*(?:REQUIRED:|\[(?:Template File|Insert|Enter) [^\]]{0,500}\]\s*$|(?:none|Dataset (?:copied|moved)|Metadata imported)\.?\s*$)/i

const FIRST_LETTERS = [...'rndm{'].map((letter) => letter.charCodeAt(0))

function hasNoValue(element: Field): boolean {
  const { content } = element
  const first = content.length > 0 && content.length < 4 && content[0]
  if (typeof first !== 'string') return false
  // The first character spares most texts the pattern. In lower case, `[` is `{`.
  const code = first.charCodeAt(0)
  const mayBe = code <= 32 || code >= 127 || FIRST_LETTERS.includes(code | 32)
  return mayBe && NO_VALUE.test(element.ownText)
}

export const FGDC_FORMAT: SourceFormat = {
  formatIds: [
    /^FGDC-STD-001(?:\.[12])?-199[89]$/,
    'http://www.esri.com/metadata/esriprof80.dtd',
    'http://purl.org/ornl/schema/mercury/terms/v1.0',
  ],
  xml: (element) =>
    element.name === 'metadata' &&
    (!element.parent ||
      HOLDERS.has(element.parent.name) ||
      NAMESPACE.test(element.namespace || '?')),

  select: (paths) => ({
    outline: outlineOf(paths.map((path) => (path.startsWith('/') ? path : `idinfo/${path}`))),
    hasNoValue,
  }),

  prepareRoot(record) {
    // The root's name is a common one, so only its content tells the format.
    const [idinfo] = record.named('idinfo')
    if (!idinfo && record.named('dataIdInfo').length === 0) return undefined
    // ArcGIS writes its own language here, whatever that of the text is.
    if (record.attributes['xml:lang'] !== undefined)
      record.attributes = { ...record.attributes, 'xml:lang': undefined }
    return idinfo ?? record.add('idinfo')
  },
}

import type { SourceFormat } from '../engine/crosswalk.js'
import type { Field } from '../source/field.js'
import { outlineOf } from '../source/outline.js'
import { inTurns, type Work } from '../source/turns.js'

const NAMESPACE = /^$|fgdc|csdgm|mercury|esri|nbii/i

/** What holds a record in an envelope. Elsewhere in one, a `metadata` is only a wrapper. */
const HOLDERS = new Set(['metadata', 'xmlData', 'GetRecordByIdResponse', 'SearchResults'])

/** ESRI's prompts and notes to itself, and the standard's word for an empty element. */
const NO_VALUE = /^\s*(?:REQUIRED:|(?:none|Dataset (?:copied|moved)|Metadata imported)\.?\s*$)/i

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
  }),

  prepareRoot(record) {
    // The root's name is a common one, so only its content tells the format.
    const [idinfo] = record.named('idinfo')
    if (!idinfo && record.named('dataIdInfo').length === 0) return undefined
    // ArcGIS writes its own language here, whatever that of the text is.
    record.attributes = { ...record.attributes, 'xml:lang': undefined }
    return inTurns(withoutPrompts(record, idinfo ?? record.add('idinfo')))
  },
}

function* withoutPrompts(record: Field, root: Field): Work<Field> {
  const waiting = [record]
  for (let field, count = 1; (field = waiting.pop()); count++) {
    if (count % 64 === 0) yield
    const [text] = field.content
    if (typeof text === 'string' && field.content.length < 4 && NO_VALUE.test(field.ownText))
      field.content = field.children
    for (const piece of field.content) if (typeof piece !== 'string') waiting.push(piece)
  }
  return root
}

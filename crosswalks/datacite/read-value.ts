import * as kinds from '../record/kinds.js'
import type { Slot } from '../record/schema.js'
import {
  CONTRIBUTOR_TYPES,
  DATE_TYPES,
  DESCRIPTION_TYPES,
  RESOURCE_TYPES,
} from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { termOf } from '../values/lookup.js'
import { PARAGRAPH_BREAK, quote } from '../values/text.js'
import type { Warn } from '../warnings.js'

export type Parts = Record<string, unknown>

/** For each list, the values that kernel 2 had or 4.7 added, and their nearest in 4.6. */
const GENERAL = { Film: 'Audiovisual', Poster: 'Text', Presentation: 'Text' }
const IDENTIFIER = { RAiD: 'URL', SWHID: 'URL' }
const NEAREST: Record<string, Record<string, string>> = {
  resourceTypeGeneral: GENERAL,
  relatedItemType: GENERAL,
  relatedIdentifierType: IDENTIFIER,
  relatedItemIdentifierType: IDENTIFIER,
  relationType: { Other: 'References' },
}

const SOFTWARE_HERITAGE = 'https://archive.softwareheritage.org/'

/** The lists that have `Other`, so that a wrong or missing type need not cost the whole value. */
const WITH_OTHER: Record<string, (text: string) => string | undefined> = {
  resourceTypeGeneral: termOf(RESOURCE_TYPES),
  relatedItemType: termOf(RESOURCE_TYPES),
  contributorType: termOf(CONTRIBUTOR_TYPES),
  dateType: termOf(DATE_TYPES),
  descriptionType: termOf(DESCRIPTION_TYPES),
}

/** Reads an element into the parts that the schema gives it, in the vocabulary of 4.6. */
export function readValue(field: Field, { holds }: Slot, warn: Warn): unknown {
  if (typeof holds === 'function')
    return holds === kinds.paragraphs ? withBreaks(field) : field.rawText
  const parts: Parts = {}
  for (const slot of holds.slots) {
    const { key } = slot
    const values = field.all(slot.at).map((child) => readValue(child, slot, warn))
    if (slot.atLeast !== undefined) parts[key] = values
    else if (key in NEAREST || key in WITH_OTHER)
      parts[key] = nearestTerm(key, slot, values[0] as string, field, warn)
    else parts[key] = values[0]
  }
  if (field.attributes[`${field.name}Type`] === 'SWHID') {
    parts[field.name] = field.text.replace(/^swh:/, `${SOFTWARE_HERITAGE}swh:`)
  }
  if (field.attributes.relationTypeInformation)
    warn('relationTypeInformation is new in DataCite 4.7, so it is left out')
  if (
    field.name === 'resourceType' &&
    !field.text &&
    parts.resourceTypeGeneral !== field.get('@resourceTypeGeneral')
  ) {
    parts.resourceType = field.get('@resourceTypeGeneral')
  }
  return parts
}

function nearestTerm(
  key: string,
  slot: Slot,
  written: string | undefined,
  field: Field,
  warn: Warn,
): string | undefined {
  const term = written?.trim() ?? ''
  const renamed = NEAREST[key] && Object.hasOwn(NEAREST[key], term) ? NEAREST[key][term] : undefined
  const isLost =
    slot.ifMissing &&
    WITH_OTHER[key] &&
    !WITH_OTHER[key](term) &&
    (term !== '' || field.text !== '')
  const nearest = renamed ?? (isLost ? 'Other' : undefined)
  if (nearest) warn(`DataCite 4.6 has no ${key} ${quote(term)}, so it becomes ${nearest}`)
  return nearest ?? written
}

function withBreaks(field: Field): string {
  field.wasRead = true
  return field.content
    .map((piece) =>
      typeof piece === 'string' ? piece : piece.name === 'br' ? PARAGRAPH_BREAK : piece.rawText,
    )
    .join('')
}

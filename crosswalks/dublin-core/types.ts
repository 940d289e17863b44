import type { Context, ValueOf } from '../engine/rules.js'
import type { ResourceTypeGeneral } from '../record/vocabularies.js'
import { type CrosswalkSettings, generalType } from '../settings.js'
import type { Field } from '../source/field.js'
import { lookup, looseKey } from '../values/lookup.js'
import { isPlaceholder } from '../values/placeholders.js'
import { quote } from '../values/text.js'
import { FIELDS } from './field-names.js'
import { isInThesisSeries, journalIssue } from './digital-commons.js'
import { typeOfTerm } from './type-words.js'

/** DSpace's stock values of `dc.type`, and the DCMI Type Vocabulary. */
const byTable = lookup<ResourceTypeGeneral>({
  Animation: 'Audiovisual',
  Article: 'JournalArticle',
  Book: 'Book',
  'Book chapter': 'BookChapter',
  Collection: 'Collection',
  Dataset: 'Dataset',
  Event: 'Event',
  Image: 'Image',
  'Image, 3-D': 'Image',
  'Interactive Resource': 'InteractiveResource',
  'Interactive Resources': 'InteractiveResource',
  'Learning Object': 'InteractiveResource',
  Map: 'Model',
  'Moving Image': 'Audiovisual',
  'Musical Score': 'Other',
  Other: 'Collection',
  'Physical Object': 'PhysicalObject',
  'Plan or blueprint': 'Model',
  Preprint: 'Preprint',
  Presentation: 'Other',
  'Recording, acoustical': 'Sound',
  'Recording, musical': 'Sound',
  'Recording, oral': 'Sound',
  Service: 'Service',
  Software: 'Software',
  Sound: 'Sound',
  'Still Image': 'Image',
  'Technical Report': 'Report',
  Text: 'Text',
  Thesis: 'Dissertation',
  Video: 'Audiovisual',
  'Working Paper': 'Text',
})

const DCMI_TYPE = /^https?:\/\/purl\.org\/dc\/dcmitype\//

function bySetting(value: string, settings: CrosswalkSettings): ResourceTypeGeneral | undefined {
  for (const key in settings) {
    if (key === 'type.otherwise' || !key.startsWith('type.')) continue
    if (looseKey(key.slice('type.'.length)) === looseKey(value)) return generalType(settings[key])
  }
  return undefined
}

/** These say little, and give way to a value that says more. */
const BROAD: readonly ResourceTypeGeneral[] = ['Text', 'Other', 'Collection']
const KIND_OF_TEXT = /^(?:Book|Conference|DataPaper|Dissertation|Journal|Preprint|Report|Text)/
const BROAD_WORDS = /^(?:.*\/)?(?:texte?o?|other|c_18cf|c_1843)$/i

const THESIS = { resourceTypeGeneral: 'Dissertation', resourceType: 'Thesis' } as const

const isConferencePaper = ({ text }: Field): boolean => text.endsWith('/ConferencePaper')

export function knownType(
  fields: readonly Field[],
  { settings }: Context,
): ValueOf<'resourceType'> | undefined {
  let broad: ValueOf<'resourceType'> | undefined
  for (const field of fields.slice(0, 50)) {
    const resourceType = field.text.replace(DCMI_TYPE, '')
    if (resourceType.length > 200) continue
    const chosen = bySetting(resourceType, settings)
    const resourceTypeGeneral = chosen ?? byTable(resourceType) ?? typeOfTerm(resourceType, byTable)
    if (!resourceTypeGeneral) continue
    const isBroad = !chosen && BROAD.includes(resourceTypeGeneral) && BROAD_WORDS.test(resourceType)
    // Some sites call every paper an Article, and add what kind it is.
    if (!chosen && resourceType === 'Article' && fields.slice(0, 50).some(isConferencePaper))
      continue
    // An item that is Text and Image is both, and one that is Text and Thesis is a thesis.
    if (broad?.resourceTypeGeneral === 'Text' && !chosen && !KIND_OF_TEXT.test(resourceTypeGeneral))
      continue
    if (!isBroad) return { resourceTypeGeneral, resourceType }
    broad ??= { resourceTypeGeneral, resourceType }
  }
  const item = fields[0]?.parent
  if (!item || broad?.resourceTypeGeneral !== 'Text') return broad
  return FIELDS.degrees.some((name) => item.get(name)) ? undefined : (seriesType(item) ?? broad)
}

function seriesType(item: Field): ValueOf<'resourceType'> | undefined {
  return !journalIssue(item) && isInThesisSeries(item) ? { ...THESIS } : undefined
}

/** An item with no type at all is a thesis too, in a series of them. */
export function typeBySeries(_: Context, item: Field): ValueOf<'resourceType'> | undefined {
  return item.named('dc.type').length === 0 ? seriesType(item) : undefined
}

/** An item that earned a degree is a thesis, whatever else it is called. */
export function thesis({ text }: Field): ValueOf<'resourceType'> | undefined {
  return isPlaceholder(text) ? undefined : { ...THESIS }
}

export function unknownType({ text }: Field, { settings, warn }: Context): ValueOf<'resourceType'> {
  const resourceTypeGeneral = generalType(settings['type.otherwise'])
  const advice = `set doi.crosswalk.type.${looseKey(text).slice(0, 60)} to choose another`
  warn(
    `${quote(text)} is not in the table of types, so the general type is ${resourceTypeGeneral}; ${advice}`,
  )
  return { resourceTypeGeneral, resourceType: text }
}

export function noType({ settings, warn }: Context): ValueOf<'resourceType'> {
  const resourceTypeGeneral = generalType(settings['type.otherwise'])
  warn(`the metadata has no dc.type, so the general type is ${resourceTypeGeneral}`)
  return { resourceTypeGeneral }
}

import type { Context, ValueOf } from '../engine/rules.js'
import type { ResourceTypeGeneral } from '../record/vocabularies.js'
import { type CrosswalkSettings, generalType } from '../settings.js'
import type { Field } from '../source/field.js'
import { lookup, looseKey } from '../values/lookup.js'
import { quote } from '../values/text.js'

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

export function knownType(
  field: Field,
  { settings }: Context,
): ValueOf<'resourceType'> | undefined {
  const resourceType = field.text.replace(DCMI_TYPE, '')
  const resourceTypeGeneral = bySetting(resourceType, settings) ?? byTable(resourceType)
  return resourceTypeGeneral && { resourceTypeGeneral, resourceType }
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

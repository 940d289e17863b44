import type { Description, Property, ResourceDate } from './record.js'

// DataCite keeps a record's XML, but its search, citations and JSON use its own reading of it.
// These forms say the same as the source, and survive that reading.

/** It takes `<` before a letter for a tag, and drops the rest of the description. */
function survivingDescription(value: Description): Description {
  if (!value.description.includes('<')) return value
  const description = value.description
    .replace(/<((?:https?|ftp):\/\/[^\s<>]+)>/g, '$1')
    // `replace` would leave a string in as many pieces as it has matches, and fill the heap.
    .split(/<(?=[a-z/!?])/i)
    .join('< ')
  return { ...value, description }
}

/** It drops a time without seconds, and a range with an open end. */
function survivingDate(value: ResourceDate): ResourceDate {
  if (!/T|^\/|\/$/.test(value.date)) return value
  const date = value.date.replace(/(T\d\d:\d\d)(?!:)/g, '$1:00')
  if (!date.startsWith('/') && !date.endsWith('/')) return { ...value, date }
  const note = date.endsWith('/')
    ? 'The start of a period with no stated end'
    : 'The end of a period with no stated start'
  const dateInformation = value.dateInformation ? `${value.dateInformation}. ${note}` : note
  return { ...value, date: date.replace('/', ''), dateInformation }
}

export function survivingForm(property: Property, value: unknown): unknown {
  if (property === 'descriptions') return survivingDescription(value as Description)
  return property === 'dates' ? survivingDate(value as ResourceDate) : value
}

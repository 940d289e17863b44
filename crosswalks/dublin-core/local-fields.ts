import type { CrosswalkSettings } from '../settings.js'
import { Field, NO_ATTRIBUTES } from '../source/field.js'
import { canonicalName } from './fields.js'

/** The item as the `field.*` settings would have it read. The item itself is not changed. */
export function withLocalFields(item: Field, settings: CrosswalkSettings): Field {
  const readAs = new Map<string, string>()
  for (const key in settings) {
    if (key.startsWith('field.'))
      readAs.set(canonicalName(key.slice('field.'.length)), (settings[key] ?? '').toLowerCase())
  }
  if (readAs.size === 0) return item

  const copy = new Field(item.name, NO_ATTRIBUTES, undefined, item.line)
  copy.isRecord = true
  for (const { name, ownText, attributes, line } of item.children) {
    const target = readAs.get(name)
    if (target === undefined) copy.add(name, ownText, attributes, line)
    else if (target !== 'ignore')
      copy.add(
        target,
        ownText,
        { ...attributes, localName: name.slice(name.lastIndexOf('.') + 1) },
        line,
      )
  }
  return copy
}

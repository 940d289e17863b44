import type { Field } from '../source/field.js'
import { FieldMap } from '../source/field-map.js'
import { folded } from '../values/lookup.js'

const USER_IDS = ['*/*/userId', '*/project/personnel/userId']
const ORCID = /(?:\d{4}-){3}\d{3}[\dX]/
/** Far more than any real document has. */
const MAX_COMPARED = 2000

function wordsOf(name: Field): string[] {
  const parts = [...name.named('givenName'), ...name.named('surName')].slice(0, 10)
  return folded(parts.map(({ text }) => text.slice(0, 100)).join(' ')).match(/[a-z]{2,}/g) ?? []
}

function sharedIn(record: Field): Set<string> {
  const owners = new Map<string, Field>()
  const shared = new Set<string>()
  for (const userId of USER_IDS.flatMap((path) => record.all(path).slice(0, MAX_COMPARED))) {
    const orcid = ORCID.exec(userId.ownText.slice(0, 200))?.[0]
    const [name, another] = userId.parent?.named('individualName') ?? []
    if (!orcid || !name || another) continue
    const owner = owners.get(orcid)
    if (!owner) owners.set(orcid, name)
    else if (owner !== name) {
      const [own, others] = [wordsOf(name), wordsOf(owner)]
      if (own.length > 1 && others.length > 1 && !own.some((word) => others.includes(word)))
        shared.add(orcid)
    }
  }
  return shared
}

const sharedByRecord = new FieldMap<Set<string>>()

/**
 * Whether the document gives this ORCID iD to people whose names have no word in common. A party
 * that was copied and renamed keeps its iD, and there is no telling which is the copy.
 */
export function isShared(identifier: string, within: Field): boolean {
  const [record] = within.all('/.')
  if (!record) return false
  let shared = sharedByRecord.get(record)
  if (!shared) sharedByRecord.set(record, (shared = sharedIn(record)))
  return shared.size > 0 && shared.has(identifier.slice(-19))
}

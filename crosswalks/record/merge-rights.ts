import {
  agree,
  contradicts,
  grantIn,
  hasStandardName,
  type Licence,
  licenceOf,
} from '../values/licences.js'
import type { Warn } from '../warnings.js'
import type { Rights } from './record.js'

/** Each entry is compared with every other. */
const MAX_COMPARED = 50

/** One entry that says all that both do. The source's own words win over a standard name. */
function merged(a: Rights, b: Rights): Rights {
  const order =
    Number(hasStandardName(a)) - Number(hasStandardName(b)) ||
    (b.rights?.length ?? 0) - (a.rights?.length ?? 0)
  const { rights, lang } = order < 0 ? a : b
  const addresses = [b.rightsUri, a.rightsUri].filter((uri) => uri !== undefined)
  const rightsUri = addresses.find((uri) => !uri.includes('spdx.org')) ?? addresses[0]
  const parts: Rights = { ...b, ...a, rights, rightsUri, lang }
  const entry: Rights = {}
  for (const key of Object.keys(parts) as (keyof Rights)[])
    if (parts[key] !== undefined) entry[key] = parts[key]
  return entry
}

function losesNothing(a: Rights, b: Rights): boolean {
  const isBrief = ({ rights = '' }: Rights): boolean => rights.length < 130
  return (isBrief(a) || isBrief(b)) && (!a.lang || !b.lang || a.lang === b.lang)
}

function asText({ rights, rightsUri, lang }: Rights): Rights {
  return { rights: rights ?? rightsUri, ...(lang && { lang }) }
}

/**
 * Sources give one licence by its name and again by its address: those become one entry. Where
 * they give two licences, neither is known to cover the whole work, and both stay as text alone.
 * Returns what takes the place of each entry, which is nothing for one that was merged.
 */
export function mergeRights(list: readonly Rights[], warn: Warn): (Rights | undefined)[] {
  const entries: (Rights | undefined)[] = [...list]
  const licences = list
    .slice(0, MAX_COMPARED)
    .map((entry): Licence | undefined => licenceOf(entry) ?? grantIn(entry.rights ?? ''))
  const stated = licences.filter((licence) => licence !== undefined)
  const isContradicted = (licence: Licence): boolean =>
    licences.some((other, index) =>
      other ? !agree(licence, other) : contradicts(list[index]?.rights ?? '', licence),
    )
  if (stated.some(isContradicted)) {
    warn('the metadata names different licences, so none is sent as the licence of the whole work')
    return list.map((entry) => (licenceOf(entry) ? asText(entry) : entry))
  }
  const first = licences.findIndex((licence) => licence !== undefined)
  for (const [index, entry] of list.entries()) {
    if (index <= first || !licences[index]) continue
    const kept = entries[first] as Rights
    if (losesNothing(kept, entry)) {
      entries[first] = merged(kept, entry)
      entries[index] = undefined
    } else if (licenceOf(kept)) entries[index] = asText(entry)
  }
  return entries
}

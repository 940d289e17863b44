import { saysNoFunding } from '../values/funding.js'
import { isPlainlyNotEnglish } from '../values/languages.js'
import type { Creator, Description, FundingReference, Property, Title } from './record.js'
import { survivingForm } from './registrar-forms.js'

function withTrueLanguage<T extends { lang?: string }>(value: T, text: string): T {
  if (!value.lang?.startsWith('en') || !isPlainlyNotEnglish(text)) return value
  const untagged = { ...value }
  delete untagged.lang
  return untagged
}

/** An organisation is not its own affiliation. */
function withTrueAffiliation(party: Creator): Creator {
  if (!party.affiliation?.some(({ name }) => name === party.name)) return party
  const { affiliation, ...rest } = party
  const others = affiliation.filter(({ name }) => name !== party.name)
  return others.length > 0 ? { ...rest, affiliation: others } : rest
}

/** Corrects a valid value that cannot be true, whatever its source. Undefined drops it. */
export function corrected(property: Property, value: unknown): unknown {
  switch (property) {
    case 'creators':
    case 'contributors':
      return withTrueAffiliation(value as Creator)
    case 'titles':
      return withTrueLanguage(value as Title, (value as Title).title)
    case 'descriptions':
      return survivingForm(
        property,
        withTrueLanguage(value as Description, (value as Description).description),
      )
    case 'fundingReferences':
      return saysNoFunding((value as FundingReference).funderName) ? undefined : value
    default:
      return survivingForm(property, value)
  }
}

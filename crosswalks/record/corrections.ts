import { isFarFuture } from '../values/dates.js'
import { saysNoFunding } from '../values/funding.js'
import { isPlainlyNotEnglish } from '../values/languages.js'
import { isLabelledNumber } from '../values/personal-numbers.js'
import { quote } from '../values/text.js'
import type { Warn } from '../warnings.js'
import type {
  AlternateIdentifier,
  Creator,
  Description,
  FundingReference,
  Property,
  RelatedIdentifier,
  ResourceDate,
  Title,
} from './record.js'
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

/** The others may lie far ahead: an embargo's end, the years that a model projects. */
const HAS_HAPPENED = /^(?:Issued|Created|Submitted|Accepted|Updated|Copyrighted)$/
/** What .NET and some databases write for no date. */
const NULL_DATE = '0001-01-01'

function isPossible({ date, dateType }: ResourceDate, warn: Warn): boolean {
  // As text, nearly every date lies between these.
  if (date > '1' && date < '2031') return true
  const isNull = date.startsWith(NULL_DATE)
  if (!(isNull || isFarFuture(parseInt(date))) || !HAS_HAPPENED.test(dateType)) return true
  const reason = isNull ? 'it stands for no date' : 'it is far in the future'
  warn(`${quote(date)} is not a date that can be true, as ${reason}, so it is left out`)
  return false
}

/** An address with a password, or a file on somebody's computer. */
const PRIVATE_ADDRESS = /^(?:(?:https?|s?ftp):\/\/[^/@:]+:[^/@]+@|[a-z]:\\|\\\\|file:\/)/i
const PRIVATE_PARAMETER = /[?&](?:e?mail|password|(?:access_)?token|api_?key)=[^&]/i

function isPublic(identifier: string, warn: Warn): boolean {
  const isPrivate =
    PRIVATE_ADDRESS.test(identifier) ||
    (identifier.includes('=') && PRIVATE_PARAMETER.test(identifier)) ||
    isLabelledNumber(identifier)
  if (!isPrivate) return true
  warn("an identifier with a password, a file's path or a person's number is left out")
  return false
}

/** Corrects a valid value that cannot be true, whatever its source. Undefined drops it. */
export function corrected(property: Property, value: unknown, warn: Warn): unknown {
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
    case 'dates':
      return isPossible(value as ResourceDate, warn) ? survivingForm(property, value) : undefined
    case 'alternateIdentifiers':
      return isPublic((value as AlternateIdentifier).alternateIdentifier, warn) ? value : undefined
    case 'relatedIdentifiers':
      return isPublic((value as RelatedIdentifier).relatedIdentifier, warn) ? value : undefined
    default:
      return survivingForm(property, value)
  }
}

import type { Rights } from '../record/record.js'
import type {
  ContributorType,
  DateType,
  DescriptionType,
  RelationType,
  TitleType,
} from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { withoutTime } from '../values/dates.js'
import { withoutHtml } from '../values/html.js'
import { readIdentifier } from '../values/identifiers.js'
import { readRights } from '../values/licences.js'
import { readOrcid } from '../values/name-identifiers.js'
import { readFlatName, withoutEmail } from '../values/names.js'
import { normaliseParagraphs } from '../values/text.js'
import type { Context, Mapper, ValueOf } from './rules.js'

// Mappers for a field that holds one piece of text, whatever the format.

export function text(field: Field): string {
  return field.text
}

/** A name in one piece, with the ORCID iD in its `authority` attribute if there is one. */
export function flatName(field: Field, { warn }: Context): ValueOf<'creators'> {
  const name = readFlatName(withoutEmail(field.text, warn))
  const orcid = field.attributes.authority && readOrcid(field.attributes.authority)
  return orcid ? { ...name, nameIdentifiers: [orcid] } : name
}

export function contributor(
  contributorType: ContributorType,
  party: Mapper<ValueOf<'creators'>> = flatName,
): Mapper<ValueOf<'contributors'>> {
  return (field, context) => {
    const made = party(field, context)
    const parties = (Array.isArray(made) ? made : [made]) as (ValueOf<'creators'> | undefined)[]
    return parties.map((each) => each && { contributorType, ...each })
  }
}

/** One value, or one for each language where the field has translations. */
function inEachLanguage<T>(field: Field, map: (version: Field) => T): T | T[] {
  return field.translations.length === 0 ? map(field) : [field, ...field.translations].map(map)
}

export function title(titleType?: TitleType): Mapper<ValueOf<'titles'>> {
  return (field) =>
    inEachLanguage(field, (version) => ({
      title: version.text,
      titleType: version === field ? titleType : (titleType ?? ('TranslatedTitle' as const)),
      lang: version.lang,
    }))
}

export function subject(subjectScheme?: string, schemeUri?: string): Mapper<ValueOf<'subjects'>> {
  return (field) =>
    inEachLanguage(field, ({ text, lang }) => ({ subject: text, subjectScheme, schemeUri, lang }))
}

/** A date or a range, to the day. */
export function date(dateType: DateType, dateInformation?: string): Mapper<ValueOf<'dates'>> {
  return (field) => ({ date: withoutTime(field.text), dateType, dateInformation })
}

/** Paragraphs of text, which may hold HTML. */
export function description(descriptionType: DescriptionType): Mapper<ValueOf<'descriptions'>> {
  return (field) =>
    inEachLanguage(field, ({ rawText, lang }) => ({ description: rawText, descriptionType, lang }))
}

/** A link, where the text is a DOI, a Handle, a URL or another identifier of a known form. */
export function related(relationType: RelationType): Mapper<ValueOf<'relatedIdentifiers'>> {
  return (field) => {
    const found = readIdentifier(field.text)
    return (
      found && {
        relatedIdentifier: found.identifier,
        relatedIdentifierType: found.type,
        relationType,
      }
    )
  }
}

/** A statement of rights or a licence's URL, with the SPDX identifier where it is recognised. */
export function rights(field: Field): Rights[] {
  return readRights(normaliseParagraphs(withoutHtml(field.rawText)))
}

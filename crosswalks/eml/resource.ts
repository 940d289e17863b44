import { parseDoi } from '../doi.js'
import type { Context, Mapper, ValueOf } from '../engine/rules.js'
import type { Rights } from '../record/record.js'
import type { RelationType, ResourceTypeGeneral } from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { findDois, isUrl, readFunderIdentifier, readIdentifier } from '../values/identifiers.js'
import { readLicence, readRights } from '../values/licences.js'
import { normaliseParagraphs } from '../values/text.js'
import { isSameLanguage, prose, localisedTexts, textsAt } from './text.js'

const GENERAL_TYPES: Record<string, ResourceTypeGeneral> = {
  dataset: 'Dataset',
  software: 'Software',
  protocol: 'Workflow',
  citation: 'Text',
}

const NO_THESAURUS = /^(?:none|n\/?a|unknown|no thesaurus|[ -/]*)$/i

/** DataONE's editor annotates every dataset with how sensitive it is, which is no subject. */
const SENSITIVITY = /\/odo\/SENSO_/

export function resourceType(_: Context, resource: Field): ValueOf<'resourceType'> {
  return { resourceTypeGeneral: GENERAL_TYPES[resource.name], resourceType: 'metadata' }
}

/** The first title is the main one. Another is a translation where its language differs. */
export function titles(field: Field, { record }: Context): ValueOf<'titles'>[] {
  const found = localisedTexts(field)
  const main = record.titles[0] ?? found[0]
  return found.map((localised) => {
    const { text, lang } = localised
    if (localised === main) return { title: text, lang }
    return {
      title: text,
      lang,
      titleType: isSameLanguage(lang, main?.lang) ? 'AlternativeTitle' : 'TranslatedTitle',
    }
  })
}

export function keywords(set: Field): ValueOf<'subjects'>[] {
  const [thesaurus = ''] = textsAt(set, 'keywordThesaurus')
  // GBIF writes `GBIF Dataset Type Vocabulary: http://rs.gbif.org/…`.
  const [, name, schemeUri] = /^(?:(.*?):? )?(https?:\/\/\S+)$/.exec(thesaurus) ?? [
    undefined,
    thesaurus,
  ]
  const subjectScheme = NO_THESAURUS.test(thesaurus) ? undefined : (name ?? schemeUri)
  const subjects: ValueOf<'subjects'>[] = []
  for (const keyword of set.all('keyword')) {
    for (const { text, lang } of localisedTexts(keyword))
      subjects.push({ subject: text, lang, subjectScheme, schemeUri })
  }
  return subjects
}

export function annotation(field: Field): ValueOf<'subjects'> | undefined {
  const valueUri = field.get('valueURI')
  if (SENSITIVITY.test(valueUri ?? '')) return undefined
  return { subject: field.get('valueURI/@label') ?? field.get('valueLabel') ?? valueUri, valueUri }
}

function identifierTyped(
  text: string,
  system: string | undefined,
): ValueOf<'alternateIdentifiers'> {
  const doi = parseDoi(text)
  if (doi) return { alternateIdentifier: doi, alternateIdentifierType: 'DOI' }
  const isUuid = /^(?:urn:uuid:)?[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text)
  const form = isUuid ? 'UUID' : isUrl(text) ? 'URL' : readIdentifier(text)?.type
  return { alternateIdentifier: text, alternateIdentifierType: form ?? system ?? 'local' }
}

export function alternateIdentifier(field: Field): ValueOf<'alternateIdentifiers'> {
  return identifierTyped(field.text, field.get('@system'))
}

export function packageId(attribute: Field): ValueOf<'alternateIdentifiers'> {
  return identifierTyped(attribute.text, 'packageId')
}

/** Where a citation states its own DOI. One in its abstract or title may be another work's. */
const CITED_AT = ['alternateIdentifier', 'distribution/online/url', 'bibtex', '@id', '@identifier']

export function cited(relationType: RelationType): Mapper<ValueOf<'relatedIdentifiers'>> {
  return (field) =>
    [field, ...field.all('citation')]
      .flatMap((citation) =>
        (citation.children.length === 0 ? ['.', ...CITED_AT] : CITED_AT).flatMap((path) =>
          citation.all(path),
        ),
      )
      .flatMap(({ text }) => findDois(text))
      .map((doi) => ({ relatedIdentifier: doi, relatedIdentifierType: 'DOI', relationType }))
}

export function licensed(field: Field): Rights {
  return readLicence(field.get('licenseName'), field.get('url'), field.get('identifier'))
}

export function rightsStatement(field: Field, { warn }: Context): Rights[] {
  return prose([field], warn).flatMap(({ text, lang }) => {
    const [statement, ...licences] = readRights(normaliseParagraphs(text))
    return [{ ...statement, lang }, ...licences]
  })
}

export function award(field: Field): ValueOf<'fundingReferences'> {
  return {
    funderName: textsAt(field, 'funderName')[0],
    ...readFunderIdentifier(field.get('funderIdentifier')),
    awardNumber: textsAt(field, 'awardNumber')[0],
    awardUri: field.get('awardUrl'),
    awardTitle: textsAt(field, 'title')[0],
  }
}

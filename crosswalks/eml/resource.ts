import { parseDoi } from '../doi.js'
import type { Context, Mapper, ValueOf } from '../engine/rules.js'
import { isInternal } from '../geo/internal-paths.js'
import { splitKeywords } from '../geo/mappers.js'
import type { Rights } from '../record/record.js'
import type { RelationType, ResourceTypeGeneral } from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { FieldMap } from '../source/field-map.js'
import { type Funding, readFunding } from '../values/funding.js'
import { withoutHtml } from '../values/html.js'
import { findDois, isUrl, readFunderIdentifier, readIdentifier } from '../values/identifiers.js'
import { readLicence, readRights } from '../values/licences.js'
import { isPlaceholder } from '../values/placeholders.js'
import { normaliseParagraphs } from '../values/text.js'
import { isSameLanguage, prose, localisedTexts, textsAt } from './text.js'

const GENERAL_TYPES: Record<string, ResourceTypeGeneral> = {
  dataset: 'Dataset',
  software: 'Software',
  protocol: 'Workflow',
  citation: 'Text',
}

const NO_THESAURUS = /^(?:none|n\/?a|unknown|no thesaurus|[ -/]*)$/i

/** Five or more keywords in one. Within brackets, a path or a number, a comma parts nothing. */
const KEYWORD_LIST = /^(?!.*(?:[()>]|\d,\d))(?:[^,;]{0,60}[,;]){4}/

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

type Scheme = Pick<ValueOf<'subjects'>, 'subjectScheme' | 'schemeUri'>

const schemes = new FieldMap<Scheme>()

function schemeOf(set: Field): Scheme {
  // ESS-DIVE puts the kind of keyword first: `VARIABLE:GCMD`.
  const thesaurus =
    textsAt(set, 'keywordThesaurus')[0]?.replace(/^(?:CATEGORICAL|VARIABLE):/, '') ?? ''
  if (thesaurus.length > 1000 || NO_THESAURUS.test(thesaurus) || isPlaceholder(thesaurus)) return {}
  // GBIF writes `GBIF Dataset Type Vocabulary: http://rs.gbif.org/…`.
  const [, name, schemeUri] = /^(?:(.*?):? )?(https?:\/\/\S+)$/.exec(thesaurus) ?? [
    undefined,
    thesaurus,
  ]
  return { subjectScheme: name ?? schemeUri, schemeUri }
}

export function keyword(field: Field): ValueOf<'subjects'>[] {
  const set = field.parent as Field
  let scheme = schemes.get(set)
  if (!scheme) schemes.set(set, (scheme = schemeOf(set)))
  const { subjectScheme, schemeUri } = scheme
  const subjects: ValueOf<'subjects'>[] = []
  for (const { text, lang } of localisedTexts(field)) {
    if (subjectScheme === undefined && text.length > 20 && KEYWORD_LIST.test(text))
      subjects.push(...splitKeywords(text).map((subject) => ({ subject, lang })))
    else subjects.push({ subject: text, lang, subjectScheme, schemeUri })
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
): ValueOf<'alternateIdentifiers'> | undefined {
  if (isInternal(text)) return undefined
  const known = readIdentifier(text)
  const doi = known?.type === 'DOI' ? known.identifier : parseDoi(text)
  if (doi) return { alternateIdentifier: doi, alternateIdentifierType: 'DOI' }
  const isUuid = /^(?:urn:uuid:)?[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text)
  const form = isUuid ? 'UUID' : isUrl(text) ? 'URL' : known?.type
  const type = form ?? (system && !isPlaceholder(system) ? system : 'local')
  return { alternateIdentifier: text, alternateIdentifierType: type }
}

export function alternateIdentifier(field: Field): ValueOf<'alternateIdentifiers'> | undefined {
  return identifierTyped(field.text, field.get('@system'))
}

export function packageId(attribute: Field): ValueOf<'alternateIdentifiers'> | undefined {
  return identifierTyped(attribute.text, 'packageId')
}

const MAX_CITATIONS = 5000

/** Where a citation states its own DOI. One in its abstract or title may be another work's. */
const CITED_AT = ['alternateIdentifier', 'distribution/online/url', 'bibtex', '@id', '@identifier']

export function cited(relationType: RelationType): Mapper<ValueOf<'relatedIdentifiers'>> {
  return (field) =>
    [field, ...field.all('citation').slice(0, MAX_CITATIONS)]
      .flatMap((citation) =>
        (citation.children.length === 0 ? ['.', ...CITED_AT] : CITED_AT).flatMap((path) =>
          citation.all(path),
        ),
      )
      .flatMap(({ rawText }) => findDois(rawText))
      .map((doi) => ({ relatedIdentifier: doi, relatedIdentifierType: 'DOI', relationType }))
}

/** The data that the resource was made from: by its DOI if it has one, else by its address. */
export function dataSource(field: Field): ValueOf<'relatedIdentifiers'> | undefined {
  const found = ['alternateIdentifier', 'distribution/online/url', '@id']
    .flatMap((path) => field.all(path).slice(0, 20))
    .map(({ text }) => (isInternal(text) ? undefined : readIdentifier(text)))
  const best =
    found.find((each) => each?.type === 'DOI') ?? found.find((each) => each && each.type !== 'URN')
  return (
    best && {
      relatedIdentifier: best.identifier,
      relatedIdentifierType: best.type,
      relationType: 'IsDerivedFrom',
    }
  )
}

/** The sum of the files' sizes where all are in bytes, which is EML's default; else each size. */
export function sizes(namesAndSizes: readonly Field[]): string[] {
  const fields = namesAndSizes.filter(({ name }) => name === 'size')
  const unitOf = (field: Field): string => field.attributes.unit?.trim() || 'bytes'
  const stated = fields.filter(({ text }) => Number(text) > 0)
  // The size of some of the files would be taken for that of all.
  if (fields.length * 2 < namesAndSizes.length) return []
  if (stated.length > 0 && stated.every((field) => /^(?:bytes?|b)$/i.test(unitOf(field))))
    return [`${stated.reduce((sum, { text }) => sum + Number(text), 0)} bytes`]
  return stated.slice(0, 1000).map((field) => `${field.text} ${unitOf(field)}`)
}

const fundings = new FieldMap<Funding>()

function fundingIn(field: Field, { warn }: Context): Funding {
  const funding =
    fundings.get(field) ??
    readFunding(prose([field], warn).find(({ text }) => text.trim())?.text ?? '')
  fundings.set(field, funding)
  return funding
}

/** The funders that free text names, apart from the awards that the record has already. */
export function funders(field: Field, context: Context): ValueOf<'fundingReferences'>[] {
  const known = context.record.fundingReferences.slice(0, 200)
  return fundingIn(field, context).references.filter(({ funderName, awardNumber }) =>
    known.every((other) =>
      awardNumber ? other.awardNumber !== awardNumber : other.funderName !== funderName,
    ),
  )
}

export function fundingNote(field: Field, context: Context): ValueOf<'descriptions'> {
  return { description: fundingIn(field, context).note, descriptionType: 'Other' }
}

export function licensed(field: Field): Rights {
  return readLicence(field.get('licenseName'), field.get('url'), field.get('identifier'))
}

export function rightsStatement(field: Field, { warn }: Context): Rights[] {
  return prose([field], warn).flatMap(({ text, lang }) => {
    const [statement, ...licences] = readRights(normaliseParagraphs(withoutHtml(text)))
    return [{ ...statement, lang }, ...licences]
  })
}

const AWARD_LABEL =
  /^(?:[A-Z]{2,5} )?(?:[Aa]ward|[Gg]rant)(?: [Nn]umber| [Nn]o\.?)?[ :#]{1,3}(?=\S*\d\S*$)/

export function award(field: Field): ValueOf<'fundingReferences'> {
  return {
    funderName: textsAt(field, 'funderName')[0],
    ...readFunderIdentifier(field.get('funderIdentifier')),
    awardNumber: textsAt(field, 'awardNumber')[0]?.replace(AWARD_LABEL, ''),
    awardUri: field.get('awardUrl'),
    awardTitle: textsAt(field, 'title')[0],
  }
}

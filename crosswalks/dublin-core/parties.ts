import type { Context, ValueOf } from '../engine/rules.js'
import type { Affiliation, Creator } from '../record/record.js'
import type { ContributorType } from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { FieldMap } from '../source/field-map.js'
import { withoutHtml } from '../values/html.js'
import { isUrl } from '../values/identifiers.js'
import { isPlace } from '../values/name-words.js'
import { readNameIdentifier, readOrcid, readRor } from '../values/name-identifiers.js'
import { affiliationOf, readFlatName, withoutEmail } from '../values/names.js'
import { isOrganisation, mayBeOrganisation } from '../values/organisations.js'
import { withoutBareNumber } from '../values/personal-numbers.js'
import { saysUnknown } from '../values/placeholders.js'
import { withoutPostalAddress } from '../values/postal-addresses.js'
import { lookup } from '../values/lookup.js'
import { entityOf } from './entities.js'
import { FIELDS } from './field-names.js'

/** Figshare writes an author's account after the name. */
const ACCOUNT_NUMBER = / \(\d{5,10}\)$/

/** DSpace's batch editor writes an authority and a confidence after a value. */
const BATCH_AUTHORITY = /::([^:\s]{1,80})::-?\d{1,3}$/

/** Catalogues add the role that the field already gives. tDAR follows it with an employer. */
const CREATOR_ROLE =
  /(?:, | \(|\. )(?:[Aa]uthor|AUTHOR|[Aa]uto?r|Auteur du texte|Verfasser(?:In)?)(?: \([^()]*\)|[.)])?$/

/** What an author writes in the place of an affiliation. */
const POST =
  /^(?:president[ea]?|dire[ck]?t(?:or|ora|eur|rice)|prof(?:ess?ora?|esseur)|lecturer|docente|student|estudante|estudiante) (?:d[aeou]|del|of|at|in|en|em|n[ao]) /i

/** The number that tied an affiliation to its author on the title page. */
const FOOTNOTE_NUMBER = /^[1-9](?=\p{Lu}\p{Ll}{3})/u

/** The answer to a form's question about sponsors. */
const YES_OR_NO =
  /^(?:no|NO|yes|Yes|não|Não|NÃO)\.?$|^(?:N[ãa]o (?:h[aáo]|exist|t[eê]|se )|No (?:h[au]|exist|external|specific|fund|financ|sponsor)|S(?:em|in) (?:financ|apo[iy]o|patroc)|There (?:was|were|is|are) no )/

const ONLY_ORCID =
  /^(?:orcid(?: id)?:? ?)?(?:\S{0,12}orcid\.org\/)?\d{4}-\d{4}-\d{4}-\d{3}[\dX]\/?$/i

function withAuthority(party: Creator, item: Field, authority: string): Creator {
  const { orcid = [], affiliation = [], ror = [] } = entityOf(item, authority) ?? {}
  const rorId = ror.length === 1 ? readRor(ror[0]?.text ?? '') : undefined
  const employers = affiliation.map(({ text }) => text).filter((name) => name !== party.name)
  const identifier =
    (orcid[0] && readOrcid(`orcid:${orcid[0].text}`)) ??
    readNameIdentifier(authority.replace(/^will be \w+::ORCID::/, 'orcid:')) ??
    (employers.length === 0 && party.nameType !== 'Personal' ? rorId : undefined)
  const linked = { ...party }
  if (employers.length > 0)
    linked.affiliation = employers.map((name) =>
      affiliationOf(name, employers.length === 1 ? rorId : undefined),
    )
  if (!identifier) return linked
  const nameIdentifiers = [identifier]
  if (identifier.nameIdentifierScheme === 'ROR')
    return { name: party.name, nameType: 'Organizational', nameIdentifiers }
  return {
    ...linked,
    nameIdentifiers,
    ...(identifier.nameIdentifierScheme === 'ORCID' && { nameType: 'Personal' }),
  }
}

/** Authors are asked for in their order, so the search for one starts where the last was found. */
const lastPlaces = new FieldMap<number>()

/** DSpace-CRIS keeps one affiliation for each author, in their order, and pads the list. */
function parallelAffiliation(field: Field, item: Field): Affiliation[] | undefined {
  const affiliations =
    field.name === 'dc.contributor.author' && item.named('oairecerif.author.affiliation')
  if (!affiliations || affiliations.length === 0) return undefined
  const authors = item.named(field.name)
  if (authors.length !== affiliations.length) return undefined
  const next = authors.indexOf(field, lastPlaces.get(item))
  const place = next === -1 ? authors.indexOf(field) : next
  lastPlaces.set(item, place)
  const own = affiliations[place]
  if (!own || own.text.startsWith('#PLACEHOLDER')) return undefined
  const authority = own.attributes.authority ?? ''
  return [
    affiliationOf(
      own.text,
      /\bror\b/i.test(authority) ? readRor(authority.replace(/.*::/, '')) : undefined,
    ),
  ]
}

const mayBePerson = ({ name, familyName }: Creator): boolean =>
  !!familyName ||
  (/^(?:[^\s,(]+ ){0,3}[^\s,(]+,(?: [^\s,(]+){1,3}$/.test(name) && !mayBeOrganisation(name))

/** The person or organisation that a field names, or the people that it lists with semicolons. */
export function party(field: Field, context: Context): Creator[] {
  const { text } = field
  if (!MORE_THAN_A_NAME.test(text)) return [withLinks(readFlatName(text), field)]
  return partiesIn(text.length > 12 ? text.replace(CREATOR_ROLE, '') : text, field, context)
}

/** Without these a text has no markup, address, number, second name, stray comma or role. */
const MORE_THAN_A_NAME = /[\d:;@<&]| ,|,$|[ (](?:[Aa][Uu][Tt]|Verf)/

function partiesIn(written: string, field: Field, { warn }: Context): Creator[] {
  if (!MORE_THAN_A_NAME.test(written)) return [withLinks(readFlatName(written), field)]
  let text = withoutEmail(withoutHtml(written), warn).replace(ACCOUNT_NUMBER, '')
  if (text.includes('::'))
    text = text.replace(BATCH_AUTHORITY, (_, key: string) =>
      ONLY_ORCID.test(key) ? ` ${key}` : '',
    )
  // An exporter that joins the parts of a name leaves a comma where one is empty.
  if (text.endsWith(',') || text.includes(' ,')) text = text.replace(/,? ,/g, ',').replace(/,$/, '')
  if (text.includes(';') && text.length < 10_000) {
    const listed = text
      .split(';')
      .map((name) => name.trim())
      .filter(Boolean)
      .map((name) => readFlatName(withoutBareNumber(name, warn)))
    if (listed.every(({ familyName }) => familyName)) return listed
    // Open Journal Systems writes an author's affiliation after the name.
    const [person, ...rest] = listed
    const employers = rest
      .map(({ name }) => ({ name: name.replace(FOOTNOTE_NUMBER, '') }))
      .filter(({ name }) => !POST.test(name))
    if (person && mayBePerson(person) && employers.every(({ name }) => isOrganisation(name)))
      return [{ ...person, affiliation: employers }]
  }
  if (ONLY_ORCID.test(text)) {
    warn('an ORCID iD without a name is left out, since there is no telling whose it is')
    return []
  }
  // Of a list, the names after an address would be lost with it.
  if (!text.includes(';')) text = withoutPostalAddress(text, warn)
  if (isUrl(text)) {
    warn('a web address without a name is left out')
    return []
  }
  return [withLinks(readFlatName(withoutBareNumber(text, warn)), field)]
}

/** The party with what the item's other fields say of it. */
function withLinks(party: Creator, field: Field): Creator {
  const { parent, attributes } = field
  if (!parent) return party
  const named = attributes.authority ? withAuthority(party, parent, attributes.authority) : party
  const affiliation = parallelAffiliation(field, parent)
  return affiliation ? { ...named, affiliation } : named
}

export function organisation({ text }: Field): Creator {
  return { name: text, nameType: 'Organizational' }
}

const AUTHOR_ROLE = / \((?:author|creator)\)$/i

const hasAuthors = (item: Field | undefined): boolean =>
  FIELDS.authors.some((name) => item?.named(name).length)

/** Some sites call everyone a contributor, and add the role: `Lee, Ada (Author)`. */
export function contributingAuthor(field: Field, context: Context): Creator[] {
  if (!AUTHOR_ROLE.test(field.ownText) || hasAuthors(field.parent)) return []
  return partiesIn(field.text.replace(AUTHOR_ROLE, ''), field, context)
}

const ROLE_IN_BRACKETS = / \(([a-z_ ]{2,25})\.?\)$/i
/** After a comma, a role follows a whole name: `Lee, Ada, editor`. */
const ROLE_AFTER_NAME = /(?<=, [^,]{1,60}), ([a-z_ ]{6,25})(?: \([^()]{1,80}\)|\.)?$/i
const typeOfRole = lookup<ContributorType>({
  editor: 'Editor',
  ed: 'Editor',
  hrsg: 'Editor',
  red: 'Editor',
  wyd: 'Editor',
  translator: 'Translator',
  sponsor: 'Sponsor',
  producer: 'Producer',
  distributor: 'Distributor',
  researcher: 'Researcher',
  'principal investigator': 'ProjectLeader',
  'project director': 'ProjectLeader',
  supervisor: 'Supervisor',
  advisor: 'RelatedPerson',
  'thesis advisor': 'RelatedPerson',
  ...Object.fromEntries(
    `author, creator, artist, composer, lyricist, arranger, performer, photographer, illustrator, interviewer, interviewee
    permitter, preparer, landowner, contact, submitted to
    speaker, recorder, depositor, depicted, recipient, publisher, contributor, committee member`
      .split(/, |\n */)
      .map((role) => [role, 'Other' as const]),
  ),
})

const isCreator = (text: string, { record }: Context): boolean =>
  record.creators.length <= 200 && record.creators.some(({ name }) => name === text)

/** A role in brackets is no part of the name. One who is a creator by it is not named again. */
export function otherContributor(field: Field, context: Context): ValueOf<'contributors'>[] {
  const { text, name, parent } = field
  if (name === 'dc.contributor' && AUTHOR_ROLE.test(text) && !hasAuthors(parent)) return []
  if (YES_OR_NO.test(text) || (name === 'dc.contributor' && isCreator(text, context))) return []
  const role = [ROLE_IN_BRACKETS, ROLE_AFTER_NAME]
    .map((form) => form.exec(text.slice(-200)))
    .find((found) => typeOfRole(found?.[1]))
  const type = typeOfRole(role?.[1])
  return partiesIn(role ? text.slice(0, -role[0].length) : text, field, context).map((named) => ({
    contributorType: type ?? 'Other',
    ...named,
  }))
}

/** A catalogue's place, publisher and year: `Valdim : Shore Press, 1881.` */
const IMPRINT =
  /^[^:]{2,50} : ?([^:]{2,150}?)(?:,|(?<=^[^:]+, [A-Z][\w.]{1,6} :[^:]+)$)(?: ?\[?c?\d{4}[-\d\]]{0,5}\.?)?$/

/** A catalogue writes `s.n.` where no publisher is named, and a comma before the year. */
export function publisher(
  { text, name, parent }: Field,
  { warn }: Context,
): ValueOf<'publisher'> | undefined {
  // `oai_dc` has the place of publication in the same field, and HAL names itself first.
  if ((isPlace(text) || text === 'HAL CCSD') && parent?.named(name).length !== 1) return undefined
  return /\[s\. ?n\.?\??\]|publisher not identified/i.test(text)
    ? undefined
    : {
        name:
          IMPRINT.exec(text)?.[1] ??
          (withoutPostalAddress(text, warn) || text).replace(
            /^(?:(?:Electronic|Digital) version p|P)ublished by | ?,$/g,
            '',
          ),
      }
}

/** DataCite lets editors stand as the creators of a work that has no authors. */
export function editorsAsCreators(fields: readonly Field[], context: Context): Creator[] {
  if (context.record.creators.length > 0) return []
  const editors = fields.slice(0, 1000).flatMap((field) => {
    if (field.name !== 'dc.contributor') return party(field, context)
    const [written = '', role] = ROLE_IN_BRACKETS.exec(field.text.slice(-200)) ?? []
    return typeOfRole(role) === 'Editor'
      ? partiesIn(field.text.slice(0, -written.length), field, context)
      : []
  })
  if (editors.length > 0) context.warn('there is no author, so the editors are the creators')
  return editors
}

/** Where the metadata says that the author is unknown, whoever deposited the work must not stand in. */
export function unknownCreator(field: Field, { warn }: Context): Creator | undefined {
  if (!saysUnknown(field.text)) return undefined
  warn('the creator is unknown, which DataCite writes as (:unkn)')
  return { name: '(:unkn)' }
}

/** A contributor that a setting names, and the repository where none does. */
export function institution(
  contributorType: ContributorType,
  setting: string,
): (context: Context) => ValueOf<'contributors'> {
  return ({ settings, publisher }) => ({
    name: settings[setting] ?? publisher,
    nameType: 'Organizational',
    contributorType,
  })
}

import type { SourceFormat } from '../engine/crosswalk.js'
import { CrosswalkError } from '../error.js'
import { standardLicenceAt } from '../geo/licences.js'
import { Field, NO_ATTRIBUTES } from '../source/field.js'
import { outlineOf } from '../source/outline.js'
import { inTurns, type Work } from '../source/turns.js'
import { isOrganisation } from '../values/organisations.js'
import { quote } from '../values/text.js'
import type { Warn } from '../warnings.js'
import { codeIn, Locales, LOCALE_PATHS } from './locales.js'
import { AUTHOR_ROLES } from './parties.js'

/** What the rules read, and that an `xlink:href` may stand for. */
const REFERABLE = new Set([
  ...['CI_ResponsibleParty', 'CI_Responsibility', 'CI_Organisation', 'CI_Individual'],
  ...['MD_Keywords', 'CI_Citation', 'EX_Extent', 'MD_LegalConstraints', 'MD_Constraints'],
])

/** Where a link to another document stands for something that the record would have had. */
const MISSED = new Set([
  'citedResponsibleParty',
  'pointOfContact',
  'contact',
  'party',
  'descriptiveKeywords',
  'resourceConstraints',
])

export const ISO_FORMAT: SourceFormat = {
  formatIds: [
    /^https?:\/\/www\.isotc211\.org\/2005\/gm[di](?:-noaa|-pangaea)?$/,
    /^https?:\/\/(?:standards\.iso\.org\/iso|schemas\.isotc211\.org)\/19115\/-\d\/mdb\//,
    'INCITS-453-2009',
  ],
  // A profile puts its own name first, as in CHE_MD_Metadata.
  xml: ({ name }) => name.endsWith('_Metadata') && /(?:^|_)M[DI]_Metadata$/.test(name),

  select: (paths) => ({
    outline: outlineOf([
      'identificationInfo',
      ...LOCALE_PATHS,
      ...paths.filter((path) => path.startsWith('/')),
    ]),
    referable: REFERABLE,
    isElementsOrText: true,
  }),

  async prepareRoot(record, { byId, warn }) {
    const [resource] = record.all('identificationInfo/*')
    if (!resource) {
      const message = 'the ISO record describes no resource; add an identificationInfo'
      throw new CrosswalkError('NO_RECORD', message, { line: record.line })
    }
    await inTurns(simplify(record, resource, byId, warn))
    return resource
  },
}

/** Makes each element's text its value: a code for its label, and one language for all of them. */
function* simplify(
  record: Field,
  resource: Field,
  byId: ReadonlyMap<string, Field>,
  warn: Warn,
): Work {
  const locales = new Locales(record)
  const targets = new Set<Field>()
  const waiting = record.children
    .filter((part) => part.name !== 'identificationInfo' || part === resource.parent)
    .reverse()

  for (let field, count = 1; (field = waiting.pop()); count++) {
    if (count % 64 === 0) yield
    const { content, attributes } = field
    let isLeaf = true
    let hasLanguages = false
    for (let index = content.length - 1; index >= 0; index--) {
      if (index % 64 === 63) yield
      const piece = content[index] as Field | string
      if (typeof piece === 'string') continue
      isLeaf = false
      if (piece.name === 'PT_FreeText') hasLanguages = true
      else if (piece.name !== 'address' && piece.name !== 'phone') waiting.push(piece)
    }
    if (hasLanguages) yield* locales.separate(field)
    if (isLeaf && field.name === 'Date') field.content = [field.ownText.trim().replace(/[TZ]$/, '')]
    if (!isLeaf || attributes === NO_ATTRIBUTES) continue

    const code = attributes.codeListValue?.trim()
    // Some tools write the address of the whole list of codes here, and the code as the text.
    if (code && !isCodeList(code)) field.content = [codeIn(code)]
    else if (field.ownText.trim() !== '') continue
    else if (field.name === 'Anchor') field.content = [field.get('@xlink:title') ?? '']
    else {
      const target = follow(field, byId, warn)
      if (target && targets.size < targets.add(target).size) waiting.push(target)
    }
  }
}

const isCodeList = (value: string): boolean => value.includes('://') && /(?:\/|\.xml)$/.test(value)

function follow(field: Field, byId: ReadonlyMap<string, Field>, warn: Warn): Field | undefined {
  const link = field.get('@xlink:href')
  const target = link?.startsWith('#') ? byId.get(link.slice(1)) : undefined
  if (target) {
    field.referenceTarget = new Field(field.name, NO_ATTRIBUTES, field.parent, field.line)
    field.referenceTarget.append(target)
  } else if (link && MISSED.has(field.name) && !standardLicenceAt(link) && !addTitledParty(field)) {
    warn(`${field.place}: it only links to ${quote(link)}, which is not fetched, so it is left out`)
  }
  return target
}

/** A link's title is only a label, unless it states an author's role and name: `originator - Bay Survey`. */
function addTitledParty(field: Field): boolean {
  const [, role = '', name = ''] = /^(\w+) - (.+)/.exec(field.get('@xlink:title') ?? '') ?? []
  if (!AUTHOR_ROLES.includes(role) || !isOrganisation(name)) return false
  const party = field.add('CI_ResponsibleParty')
  party.add('organisationName', name)
  party.add('role', role)
  return true
}

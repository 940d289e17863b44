import type { Context, ValueOf } from '../engine/rules.js'
import type { Property } from '../record/record.js'
import { PROPERTIES, type Shape } from '../record/schema.js'
import { FUNDER_IDENTIFIER_TYPES } from '../record/vocabularies.js'
import { Field } from '../source/field.js'
import { readFunderIdentifier } from '../values/identifiers.js'
import { termOf } from '../values/lookup.js'
import { personalName } from '../values/names.js'
import { quote } from '../values/text.js'
import { readValue } from './read-value.js'

// What kernels 2 and 3 said in another way, and what hand-made records often leave out.

function read<P extends Property>(property: P, field: Field, { warn }: Context): ValueOf<P> {
  return readValue(field, PROPERTIES[property], warn) as ValueOf<P>
}

const typeOf = (field: Field, attribute: string): string | undefined =>
  field.attributes[attribute]?.trim()
const isFunder = (field: Field): boolean => typeOf(field, 'contributorType') === 'Funder'
const funderType = termOf(FUNDER_IDENTIFIER_TYPES)

/** One element holds several people in some records, each beginning with a name of their own. */
function splitParties(field: Field): Field[] {
  const nameElement = `${field.name}Name`
  if (field.all(nameElement).length < 2) return [field]
  const parties: Field[] = []
  for (const child of field.children) {
    if (child.name === nameElement || parties.length === 0) {
      parties.push(new Field(field.name, field.attributes, field.parent, child.line))
    }
    parties.at(-1)?.append(child)
  }
  return parties
}

/** Supplies the name where only its parts are given, and an identifier's scheme where none is. */
function withNameDefaults<T extends ValueOf<'creators'>>(party: T): T {
  const name =
    party.name?.trim() || personalName(party.familyName?.trim(), party.givenName?.trim()).name
  const nameIdentifiers = party.nameIdentifiers?.map((given) => {
    if (!given || given.nameIdentifierScheme?.trim()) return given
    const scheme = /\b(orcid|ror|isni)\.org\b/i.exec(
      `${given.nameIdentifier} ${given.schemeUri}`,
    )?.[1]
    return { ...given, nameIdentifierScheme: scheme?.toUpperCase() ?? 'Other' }
  })
  return { ...party, name, nameIdentifiers }
}

export function creator(field: Field, context: Context): ValueOf<'creators'>[] {
  return splitParties(field).map((party) => withNameDefaults(read('creators', party, context)))
}

export function contributor(field: Field, context: Context): ValueOf<'contributors'>[] {
  return isFunder(field)
    ? []
    : splitParties(field).map((party) => withNameDefaults(read('contributors', party, context)))
}

export function funderFromContributor(field: Field): ValueOf<'fundingReferences'> | undefined {
  if (!isFunder(field)) return undefined
  const funderName = field.get('contributorName')
  const identifier = field.get('nameIdentifier')
  // OpenAIRE had the grant, not the funder, stand as the identifier.
  if (identifier?.startsWith('info:eu-repo/grantAgreement/')) {
    return { funderName, awardNumber: identifier.split('/')[4], awardUri: identifier }
  }
  return { funderName, ...readFunderIdentifier(identifier) }
}

export function fundingReference(field: Field, context: Context): ValueOf<'fundingReferences'> {
  const reference = read('fundingReferences', field, context)
  const identifier = field.get('funderIdentifier')
  if (identifier && funderType(reference.funderIdentifierType)) return reference
  return {
    ...reference,
    funderIdentifierType: undefined,
    schemeUri: undefined,
    ...readFunderIdentifier(identifier),
  }
}

const PERIOD_ENDS = ['StartDate', 'EndDate']

export function date(field: Field, context: Context): ValueOf<'dates'> | undefined {
  return PERIOD_ENDS.includes(typeOf(field, 'dateType') ?? '')
    ? undefined
    : read('dates', field, context)
}

export function kernel2Period(dates: Field): ValueOf<'dates'> | undefined {
  const [start = '', end = ''] = PERIOD_ENDS.map(
    (type) => dates.all('date').find((each) => typeOf(each, 'dateType') === type)?.text,
  )
  return start || end ? { date: `${start}/${end}`, dateType: 'Coverage' } : undefined
}

export function kernel2Rights(field: Field, context: Context): ValueOf<'rightsList'> {
  return read('rightsList', field, context)
}

/** The XSD lets a location repeat its place, point and box. Each repeat becomes a location. */
export function geoLocations(field: Field, context: Context): ValueOf<'geoLocations'>[] {
  const slots = (PROPERTIES.geoLocations.holds as Shape).slots
  const locations: Record<string, unknown>[] = [{}]
  for (const slot of slots) {
    const { key } = slot
    // Some of DataCite's own examples wrap polygons in an element that the XSD does not have.
    const fields = [...field.all(slot.at), ...field.all(`${slot.at}s/${slot.at}`)]
    const values = fields.map(
      (each) => kernel3Coordinates(each, context) ?? readValue(each, slot, context.warn),
    )
    if (slot.atLeast !== undefined) Object.assign(locations[0] as object, { [key]: values })
    else values.forEach((value, index) => ((locations[index] ??= {})[key] = value))
  }
  return locations
}

/** Kernel 3 wrote a point as `latitude longitude`, and a box as its lower and upper corner. */
function kernel3Coordinates(field: Field, { warn }: Context): object | undefined {
  if (field.name === 'geoLocationPlace' || field.children.length > 0 || field.text === '')
    return undefined
  const numbers = field.text.split(/,? |,(?=[^ ]*\.)/)
  const [south, west, north, east] = numbers
  if (field.name === 'geoLocationPoint' && numbers.length === 2)
    return { pointLatitude: south, pointLongitude: west }
  if (field.name === 'geoLocationBox' && numbers.length === 4) {
    return {
      southBoundLatitude: south,
      westBoundLongitude: west,
      northBoundLatitude: north,
      eastBoundLongitude: east,
    }
  }
  warn(`${quote(field.text)} is not the coordinates of a ${field.name}, so it is left out`)
  return {}
}

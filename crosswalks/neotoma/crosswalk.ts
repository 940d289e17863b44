import { isTestDoi } from '../doi.js'
import { crosswalk } from '../engine/crosswalk.js'
import { contributor, date, subject, text } from '../engine/mappers.js'
import { always, type Context, each, first, otherwise, type ValueOf } from '../engine/rules.js'
import type { Field } from '../source/field.js'
import { withoutHtml } from '../values/html.js'
import { isUrl, readIdentifier } from '../values/identifiers.js'
import { readLicence } from '../values/licences.js'
import { quote } from '../values/text.js'
import { NEOTOMA, NEOTOMA_FORMAT, NEOTOMA_TODAY, type NeotomaObject } from './dataset.js'
import { issuedDate, MINTER, publisherToday } from './minter.js'
import { person } from './person.js'
import { marginOf, place } from './site.js'

const PALEOECOLOGY = {
  subject: 'Paleoecology',
  subjectScheme: 'Library of Congress Subject Headings',
  schemeUri: 'https://id.loc.gov/authorities/subjects',
  valueUri: 'https://id.loc.gov/authorities/subjects/sh85097060',
}

/** A dataset of the Neotoma Paleoecology Database, as `neotomaRepository` reads it. */
export const neotoma = crosswalk(
  'neotoma',
  { formatIds: [NEOTOMA_FORMAT], object: (source) => 'neotomaId' in source, declaresFormats: true },
  {
    creators: each('people/pi', person),
    titles: first('.', datasetTitle),
    publisher: [
      first('database', (field, { settings }) =>
        settings['neotoma.publisher'] === 'database' ? { name: field.text } : undefined,
      ),
      first('minter', (_, context) => publisherToday(context)),
      always(({ publisher }) => ({ name: publisher ?? NEOTOMA })),
    ],
    publicationYear: [
      always((context) => issuedDate(context)?.slice(0, 4)),
      first(['created', 'submissions/submitted'], text),
    ],
    resourceType: [
      first('minter', () => MINTER.resourceType),
      always(() => ({
        resourceTypeGeneral: 'Dataset' as const,
        resourceType: 'Dataset',
      })),
    ],
    subjects: [always(() => PALEOECOLOGY), each('type', subject())],
    contributors: [
      each('people/pi', contributor('ProjectLeader', person)),
      each(['people/collector', 'people/analyst'], contributor('DataCollector', person)),
      each('people/submitter', contributor('DataCurator', person)),
      each(['people/chronologist', 'people/author'], contributor('Researcher', person)),
    ],
    dates: [
      each('submissions/submitted', date('Submitted')),
      each('submissions/created', date('Created')),
      each('submissions/modified', date('Updated')),
      always(issued),
      each('publications', publicationDate),
    ],
    language: always(() => 'en'),
    relatedIdentifiers: [
      always(otherDois),
      each('publications/doi', supplementLink),
      each('arks', arkLink),
    ],
    sizes: always(({ object }) => (object.size ? `${object.size} bytes` : undefined)),
    formats: [first('minter', () => MINTER.format), otherwise(() => ['JSON', 'XML', 'TLX'])],
    rightsList: [always(licence), first('notice', () => MINTER.notice)],
    descriptions: first('.', abstract),
    geoLocations: first('.', place),
  },
)

function siteName(dataset: Field): string {
  return dataset.get('site/name') ?? dataset.get('collectionUnit') ?? 'Unnamed site'
}

function datasetTitle(dataset: Field, { warn }: Context): ValueOf<'titles'> {
  const site = siteName(dataset)
  if (!dataset.get('site/name')) warn(`there is no site name, so ${quote(site)} stands in`)
  return { title: [site, dataset.get('type'), 'dataset'].filter(Boolean).join(' ') }
}

function abstract(dataset: Field, context: Context): ValueOf<'descriptions'> {
  const type = dataset.get('type')
  const count = Number(dataset.get('samples') ?? 0)
  const samples = count > 0 ? `, with ${count} ${count === 1 ? 'sample' : 'samples'}` : ''
  const database = dataset.get('database')
  const neotoma = dataset.get('minter') ? NEOTOMA_TODAY : NEOTOMA
  const holder = database ? `${database}, a constituent of the ${neotoma}` : neotoma
  const summary = `A dataset${type ? ` of ${type} data` : ''} from ${siteName(dataset)}${samples}. Source: ${holder}.`
  // A description often tells the way to the site that the margin is to protect.
  const [site] = marginOf(dataset, context) > 0 ? [] : dataset.all('site/description')
  const description = site ? `${summary}\n\n${withoutHtml(site.rawText)}` : summary
  return { description, descriptionType: 'Abstract' }
}

function issued(context: Context): ValueOf<'dates'> | undefined {
  const date = issuedDate(context)
  return date ? { date, dateType: 'Issued' } : undefined
}

function arkLink({ text }: Field): ValueOf<'relatedIdentifiers'> {
  return { relatedIdentifier: text, relatedIdentifierType: 'ARK', relationType: 'HasMetadata' }
}

/** The year is free text: `1995a`, `in press`. */
function publicationDate(publication: Field): ValueOf<'dates'> {
  const citation = publication.get('citation')
  return {
    date: /(?<!\d)\d{4}(?!\d)/.exec(publication.get('year') ?? '')?.[0],
    dateType: 'Other',
    dateInformation: `Year of a related publication${citation ? `: ${citation}` : ''}`,
  }
}

function supplementLink(
  field: Field,
  { warn }: Context,
): ValueOf<'relatedIdentifiers'> | undefined {
  const found = readIdentifier(field.text)
  if (found?.type === 'DOI') return link('IsSupplementTo', found.identifier)
  warn(`${quote(field.text)} is not a DOI, and is left out`)
  return undefined
}

/** A test DOI never resolves, so a real record does not name one. */
function otherDois({ object, doi: own }: Context): ValueOf<'relatedIdentifiers'>[] {
  const { dois = [] } = object as Partial<NeotomaObject>
  return dois
    .filter((doi) => isTestDoi(own) || !isTestDoi(doi))
    .map((doi) => link('IsIdenticalTo', doi))
}

function link(
  relationType: 'IsIdenticalTo' | 'IsSupplementTo',
  doi: string,
): ValueOf<'relatedIdentifiers'> {
  return { relatedIdentifier: doi, relatedIdentifierType: 'DOI', relationType }
}

function licence({ settings }: Context): ValueOf<'rightsList'> {
  const given = settings['neotoma.licence'] ?? ''
  return isUrl(given) ? readLicence(undefined, given) : readLicence(undefined, undefined, given)
}

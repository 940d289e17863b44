import type { SourceFormat } from '../engine/crosswalk.js'
import { CrosswalkError } from '../error.js'
import type { Field } from '../source/field.js'
import { outlineOf } from '../source/outline.js'
import { readLanguage } from '../values/languages.js'
import { quote } from '../values/text.js'
import type { Warn } from '../warnings.js'
import { MAX_REFERRED_SIZE } from './limits.js'

const RESOURCES = ['dataset', 'software', 'protocol', 'citation']

/** The elements that the rules read and that EML lets stand for one another by `references`. */
const REFERABLE = new Set([
  ...['creator', 'contact', 'metadataProvider', 'associatedParty', 'publisher', 'personnel'],
  ...['editor', 'institution', 'performer', 'recipient', 'identifierName', 'originator'],
  ...['coverage', 'geographicCoverage', 'temporalCoverage', 'taxonomicCoverage'],
  ...['project', 'relatedProject', 'citation', 'usageCitation', 'referencePublication'],
])

/** No rule's path leads to these, and they are read all the same. */
const ALSO_READ = ['keywordSet/keywordThesaurus', 'language']

export const EML_FORMAT: SourceFormat = {
  formatIds: [/^(?:eml:\/\/|https?:\/\/eml\.)ecoinformatics\.org\/eml-2\./, /^eml(?:-?2[\d.]*)?$/i],
  xml: 'eml',

  select(paths) {
    const inResource = [...paths, ...ALSO_READ]
      .filter((path) => !path.startsWith('/'))
      .flatMap(withReferences)
    const inDocument = RESOURCES.flatMap((resource) =>
      inResource.map((path) => `${resource}/${path}`),
    )
    const outline = outlineOf([...inDocument, ...paths.filter((path) => path.startsWith('/'))])
    return { outline, referable: REFERABLE }
  },

  prepareRoot(record, { byId, warn }) {
    const resource = record.children.find(({ name }) => RESOURCES.includes(name))
    if (!resource) {
      const message = 'the EML describes no resource; add a dataset, software, protocol or citation'
      throw new CrosswalkError('NO_RECORD', message, { line: record.line })
    }
    resolveReferences(resource, byId, warn)
    if (!statesLanguageOfText(record, resource))
      record.attributes = { ...record.attributes, 'xml:lang': undefined }
    return resource
  },
}

/**
 * Whether the root's `xml:lang` can be believed. GBIF's tools write English there whatever the
 * text is in, and where the resource names another language, one of the two is a default.
 */
function statesLanguageOfText(record: Field, resource: Field): boolean {
  const { 'xml:lang': tag, system = '', 'xsi:schemaLocation': schema = '' } = record.attributes
  if (tag === undefined) return true
  const [root, own] = [tag, resource.get('language') ?? ''].map(
    (text) => readLanguage(text.trim())?.split('-')[0],
  )
  if (own && own !== root) return false
  const isGbif =
    /gbif/i.test(system + schema) || record.all('additionalMetadata/metadata/gbif').length > 0
  return !isGbif || root !== 'en'
}

/** Its characters, and 64 for each element. */
function sizeOf({ content }: Field): number {
  let size = 64
  for (const piece of content) size += typeof piece === 'string' ? piece.length : sizeOf(piece)
  return size
}

/** Any element on the way along a path may be a reference to another. */
function withReferences(path: string): string[] {
  const steps = path.split('/')
  return [
    path,
    ...steps.slice(1).map((_, index) => `${steps.slice(0, index + 1).join('/')}/references`),
  ]
}

function resolveReferences(resource: Field, byId: ReadonlyMap<string, Field>, warn: Warn): void {
  const ends = new Map<Field, Field | undefined>()
  const sizes = new Map<Field, number>()
  let referred = 0

  const count = (target: Field, { line }: Field): void => {
    if (!sizes.has(target)) sizes.set(target, sizeOf(target))
    if ((referred += sizes.get(target) ?? 0) <= MAX_REFERRED_SIZE) return
    const message = `references add over ${MAX_REFERRED_SIZE / 2 ** 20} MB to the document; look for a large part that is referred to many times`
    throw new CrosswalkError('LIMIT_EXCEEDED', message, { line })
  }

  /** Follows a chain of references to its end. Each link is followed once, whatever leads to it. */
  const resolve = (start: Field): void => {
    if (start.named('references').length === 0) return
    const chain = new Set<Field>()
    let field: Field | undefined = start
    while (field && !ends.has(field)) {
      const id: string | undefined = field.get('references')
      if (id === undefined) break
      chain.add(field)
      const next: Field | undefined = byId.get(id)
      if (!next)
        warn(
          `${field.place}: it refers to the id ${quote(id)}, which nothing of its kind has, so it is left out`,
        )
      else if (chain.has(next))
        warn(`${field.place}: its reference to ${quote(id)} is part of a cycle, so it is left out`)
      field = next && chain.has(next) ? undefined : next
    }
    const end = field && ends.has(field) ? ends.get(field) : field
    for (const link of chain) ends.set(link, (link.referenceTarget = end))
    if (end) count(end, start)
  }

  const visit = (parent: Field): void => {
    for (const field of parent.content) {
      if (typeof field === 'string') continue
      if (REFERABLE.has(field.name)) {
        resolve(field)
        visit(field)
      } else if (field.name === 'literatureCited') visit(field)
    }
  }
  visit(resource)
  // A coverage that stands elsewhere may itself be made of references.
  for (const end of new Set(ends.values()))
    if (end && /coverage|project/i.test(end.name)) visit(end)
}

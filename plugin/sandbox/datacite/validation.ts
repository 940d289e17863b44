import { select, textOf } from '../document.js'
import type { Entry, RecordStore } from '../record-store.js'
import { schemaError } from '../schema.js'
import { LISTS, member, rootOf } from './metadata.js'

/** One title for each source, in the order of the server's checks. */
type Errors = Record<string, string>

export function validationErrors(
  entry: Entry,
  { isNew, mustValidate }: { isNew: boolean; mustValidate: boolean },
  store: RecordStore,
): { source: string; title: string; uid: string }[] {
  const { doi, url, state } = entry
  const errors: Errors = {}
  if (url === null && state !== 'reserved') errors.url = "Can't be blank"
  if (isNew && !/^10\.\d{4,5}\/[-._;()/:a-z0-9*~$=]+$/.test(doi)) errors.doi = 'Is invalid'
  if (url !== null && !/^(ftp|https?):\/\/\S+$/.test(url)) errors.url = 'URL is not valid'
  if (isNew && store.find(doi)) errors.doi ??= 'This DOI has already been taken'
  if (state !== 'reserved' || mustValidate) Object.assign(errors, xmlErrors(entry, store))
  if (state !== 'reserved' && url !== null && !isAllowed(url, entry.owner, store)) {
    errors.url ??= `URL ${url} is not allowed by repository ${entry.owner.toLowerCase()} domain settings.`
  }
  return Object.entries({ ...errors, ...propertyErrors(entry) }).map(([source, title]) => ({
    source,
    title,
    uid: doi,
  }))
}

function xmlErrors({ doi, xml }: Entry, { options }: RecordStore): Errors {
  if (xml === null) return { xml: "Can't be blank" }
  const error = schemaError(xml, '4.7', options)
  if (!error) return {}
  const namespace = rootOf(xml)?.namespace ?? ''
  if (/^http:\/\/datacite\.org\/schema\/kernel-[23]/.test(namespace)) {
    return { xml: `DOI ${doi}: Schema ${namespace} is no longer supported` }
  }
  return { [error.source]: `DOI ${doi}: ${error.message}` }
}

/** What DataCite asks beyond the XSD, of drafts too. */
function propertyErrors({ xml, properties }: Entry): Errors {
  const errors: Errors = {}
  const root = rootOf(xml)
  const inXml = (path: string) => (root ? select(root, path) : [])
  const inJson = (name: string): unknown[] => [properties[name] ?? []].flat()
  const rights = [
    ...inXml('rightsList/rights').map(textOf),
    ...inJson('rightsList').map((entry) => member(entry, 'rights')),
  ]
  if (rights.some((text) => [...text].length > 2000)) {
    errors.rights_list = 'Rights should not have a length of more than 2000 characters.'
  }
  const types = [
    ...inXml('contributors/contributor').map(({ attributes }) => attributes.contributorType),
    ...inJson('contributors').map((entry) => member(entry, 'contributorType')),
  ]
  if (!types.every(Boolean)) errors.contributors = 'Contributor type is not supported in schema 4.'
  for (const name of LISTS) {
    if (inJson(name).some((entry) => typeof entry !== 'object')) {
      errors[name] = `Each of ${name} should be an object instead of a string.`
    }
  }
  return errors
}

function isAllowed(url: string, owner: string, store: RecordStore): boolean {
  const domains = store.account(owner)?.domains ?? store.options.domains ?? ['*']
  const host = URL.canParse(url) ? new URL(url).hostname : ''
  return domains.some(
    (domain) =>
      domain === '*' ||
      (domain.startsWith('*.') ? host.endsWith(domain.slice(1)) : host === domain),
  )
}

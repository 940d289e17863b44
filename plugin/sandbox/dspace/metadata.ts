import { administersItems, type Call } from './call.js'
import { type DspaceItem, type DspaceValue, firstText } from './items.js'
import { isAtLeast } from './site.js'

type Fields = Record<string, DspaceValue[]>

export function metadataView(fields: Fields): Record<string, object[]> {
  const viewOf = (
    { value, language = null, authority = null }: DspaceValue,
    place: number,
  ): object => ({
    ...{ value, language, authority },
    ...{ confidence: authority && !authority.startsWith('virtual::') ? 600 : -1, place },
  })
  const names = Object.keys(fields).sort()
  return Object.fromEntries(names.map((name) => [name, fields[name]?.map(viewOf) ?? []]))
}

/** An item's metadata as this caller gets it. */
export function itemMetadata(call: Call, item: DspaceItem): Record<string, object[]> {
  const { setup } = call.content
  if (item.withdrawn && !administersItems(call)) return {}
  const fields = withVirtualFields(call, item)
  const view = metadataView(fields)
  if (!administersItems(call)) for (const field of setup.hiddenFields) delete view[field]
  if (!isAtLeast(setup, '10') || call.query.getAll('projection').includes('allLanguages'))
    return view

  for (const [field, values] of Object.entries(view)) {
    const inLocale = values.filter((_, place) => fields[field]?.[place]?.language?.startsWith('en'))
    if (inLocale.length > 0) view[field] = inLocale
  }
  return view
}

/** The values that DSpace makes from relationships, whoever may read the other item. */
function withVirtualFields({ content }: Call, item: DspaceItem): Fields {
  const fields = { ...item.metadata }
  const related = [
    ...(item.authors ?? []).map((uuid) => ['isAuthorOfPublication', uuid] as const),
    ...(item.orgUnits ?? []).map((uuid) => ['isOrgUnitOfPerson', uuid] as const),
  ]
  for (const [index, [relation, uuid]] of related.entries()) {
    const other = content.items.get(uuid)
    if (!other) continue
    const add = (field: string, value: string | undefined): void => {
      if (value)
        fields[field] = [...(fields[field] ?? []), { value, authority: `virtual::${index + 1}` }]
    }
    add(`relation.${relation}`, uuid)
    add(`relation.${relation}.latestForDiscovery`, uuid)
    if (relation !== 'isAuthorOfPublication') continue
    const names = ['person.familyName', 'person.givenName', 'organization.legalName']
    add('dc.contributor.author', names.flatMap((name) => firstText(other, name) ?? []).join(', '))
    const copiesOrcid =
      isAtLeast(content.setup, '9.3') ||
      (isAtLeast(content.setup, '8.4') && !isAtLeast(content.setup, '9'))
    if (copiesOrcid) add('person.identifier.orcid', firstText(other, 'person.identifier.orcid'))
  }
  return fields
}

import { parseDoi } from '../../../crosswalks/doi.js'
import { readRor } from '../../../crosswalks/values/name-identifiers.js'
import { NAME_FIELD, type Party } from './entities.js'
import type { File } from './files.js'
import { doiFields, type ItemDois } from './item-dois.js'
import type { AccessStatus, Item, Metadata } from './resources.js'
import type { Versions } from './versions.js'

export interface Described {
  item: Item
  dois: ItemDois
  /** `doi.field` */
  field: string
  versions: Versions
  access: AccessStatus | undefined
  parties: Map<string, Party>
}

/**
 * An item as the Dublin Core crosswalk reads it. What linked entities and files add is written in
 * the fields that DSpace itself has for it, so a site's own crosswalk finds it there too.
 */
export function metadataOf(
  { item, dois, field, versions, access, parties }: Described,
  { files, isWhole }: { files: File[]; isWhole: boolean },
): { metadata: Metadata; accessStatus: AccessStatus | undefined } {
  const metadata = withParties(item.metadata, parties)
  for (const name of doiFields(field)) {
    metadata[name] &&= metadata[name].filter(
      ({ value }) => !dois.inherited.some((doi) => doi === parseDoi(value)),
    )
  }
  const add = (name: string, value: string): void => {
    metadata[name] = [...(metadata[name] ?? []), { value }]
  }
  const bytes = files.reduce((sum, { size }) => sum + size, 0)
  if (isWhole && bytes > 0) add('dc.format.extent', `${bytes} bytes`)
  for (const type of new Set(files.map(({ mediaType }) => mediaType)))
    if (type) add('dc.format.mimetype', type)
  if (versions.number && !metadata['dc.description.version']?.length)
    add('dc.description.version', String(versions.number))
  return {
    metadata,
    accessStatus: access && { status: access.status, embargoDate: access.embargoDate },
  }
}

/** A linked entity's values carry the authority of the name that they belong to. */
function withParties(given: Metadata, parties: Map<string, Party>): Metadata {
  const metadata = { ...given }
  const fill = (field: string, valuesOf: (party: Party) => (string | undefined)[]): void => {
    const others = (given[field] ?? []).filter(({ authority }) => !parties.has(authority ?? ''))
    const linked = [...parties].flatMap(([authority, party]) =>
      valuesOf(party).flatMap((value) => (value ? [{ value, authority }] : [])),
    )
    if (given[field] || linked.length > 0) metadata[field] = [...others, ...linked]
  }
  fill('person.identifier.orcid', ({ orcid }) => [orcid])
  fill('person.affiliation.name', ({ affiliations }) => affiliations.map(({ name }) => name))
  // Among several affiliations, nothing would say whose a ROR ID is.
  fill('organization.identifier.ror', ({ affiliations }) =>
    affiliations.length === 1 ? [affiliations[0]?.ror] : [],
  )

  // An organisation's name may hold a comma, and only its ROR ID tells that it is no person's.
  for (const field of Object.keys(given).filter((name) => NAME_FIELD.test(name))) {
    metadata[field] = given[field]?.map((name) => {
      const ror = readRor(parties.get(name.authority ?? '')?.ror ?? '')
      return ror ? { ...name, authority: ror.nameIdentifier } : name
    })
  }
  return metadata
}

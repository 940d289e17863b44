import type { Call } from '../api.js'
import { type Entry, owns } from '../record-store.js'
import { type Attributes, propertiesOf } from './metadata.js'

export const STATES = { reserved: 'draft', published: 'findable', hidden: 'registered' }

interface Resource {
  id: string
  type: 'dois'
  attributes: Attributes
  relationships?: object
}

/** `properties` is the JSON view of the metadata, which takes time to make. */
export function resourceOf(entry: Entry, properties = propertiesOf(entry)): Resource {
  const { doi, state, url, xml, reason, created, updated } = entry
  const slash = doi.indexOf('/')
  return {
    id: doi,
    type: 'dois',
    attributes: {
      doi,
      prefix: doi.slice(0, slash),
      suffix: doi.slice(slash + 1),
      state: STATES[state],
      isActive: state === 'published',
      url,
      reason,
      ...properties,
      xml: xml && Buffer.from(xml).toString('base64'),
      created,
      registered: state === 'reserved' ? null : created,
      updated,
    },
    relationships: { client: { data: { id: entry.owner.toLowerCase(), type: 'clients' } } },
  }
}

export function isVisible(entry: Entry, { account }: Call): boolean {
  return entry.state === 'published' || owns(account, entry)
}

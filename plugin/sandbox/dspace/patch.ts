import type { Answer } from '../api.js'
import { type Call, deny, json, mayWrite, refuse } from './call.js'
import { render } from './hal.js'
import type { DspaceItem, DspaceValue } from './items.js'
import { itemResource } from './resources.js'
import { hasField } from './site.js'

interface Operation {
  op?: string
  path?: string
  value?: string | DspaceValue | DspaceValue[]
}

/** JSON Patch on an item's metadata: all of it or nothing, and with no look for duplicates. */
export function patchItem(call: Call, uuid: string, body: string): Answer {
  const item = call.content.items.get(uuid) ?? refuse(call, 404)
  if (!mayWrite(call, item)) deny(call)
  const metadata = structuredClone(item.metadata)
  for (const operation of operationsIn(call, body)) apply(call, metadata, operation)
  call.content.editItem(uuid, { metadata })
  return json(render(call, itemResource(call, item)))
}

function operationsIn(call: Call, body: string): Operation[] {
  try {
    return (JSON.parse(body) as Operation[]).map((operation) => ({ ...operation }))
  } catch {
    return refuse(call, 400)
  }
}

function apply(call: Call, metadata: DspaceItem['metadata'], { op, path, value }: Operation): void {
  const [, section, field = '', index] = String(path).split('/')
  if (section !== 'metadata' || !['add', 'replace', 'remove'].includes(op ?? '')) refuse(call, 400)
  if (!hasField(call.content.setup, field) && !Object.hasOwn(metadata, field)) refuse(call, 422)
  const values = (metadata[field] ??= [])
  // Of several values, DSpace takes the first.
  const [given] = [typeof value === 'string' ? { value } : (value ?? [])].flat()
  const added = op === 'remove' ? [] : [given ?? refuse(call, 400)]

  if (op === 'add') values.splice(index === '-' ? values.length : 0, 0, ...added)
  else if (index === undefined) metadata[field] = added
  else if (!/^-?\d+$/.test(index)) refuse(call, 400)
  else if (!values[Number(index)]) refuse(call, 422)
  else values.splice(Number(index), 1, ...added)
}

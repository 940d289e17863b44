import type { Call } from './call.js'
import { isAtLeast } from './site.js'

export const DENIED = Symbol('denied')

/** One of DSpace's resources, with what its links lead to. */
export interface Resource {
  /** Below `/api`. */
  path: string
  fields: Record<string, unknown>
  /** Such as `core.item`, which DSpace 10 shows. */
  uniqueType: string
  links?: Record<string, (() => Linked) | undefined>
}

/** A list. An entry that the reader may not see is null: it is left out, but counted. */
export type List = (Resource | null)[]
export type Linked = Resource | List | null | typeof DENIED

const DEFAULT_SIZE = 20
const MAX_LEVELS = 10

function valuesOf({ query }: Call, name: string): string[] {
  return query.getAll(name).flatMap((value) => value.split(','))
}

/** `trail` is the links by which it was reached. A link that is denied is not embedded. */
export function render(call: Call, resource: Resource, trail: string[] = []): object {
  const self = `${call.baseUrl}/api${resource.path}`
  const embeds = valuesOf(call, 'embed')
  // Beside any projection, DSpace loses the sizes of embedded lists.
  const sizes = call.query.has('projection') ? [] : valuesOf(call, 'embed.size')
  const links: Record<string, object> = {}
  const embedded: Record<string, unknown> = {}
  for (const [name, follow] of Object.entries(resource.links ?? {})) {
    if (!follow) continue
    links[name] = { href: `${self}/${name}` }
    const steps = [...trail, name]
    const whole = steps.join('/')
    if (trail.length >= MAX_LEVELS || !embeds.some((embed) => `${embed}/`.startsWith(`${whole}/`)))
      continue
    const linked = follow()
    if (linked === DENIED) continue
    const size = sizes.find((each) => each.startsWith(`${whole}=`))
    embedded[name] = Array.isArray(linked)
      ? renderPage(
          call,
          `${resource.path}/${name}`,
          linked,
          { number: 0, size: Number(size?.split('=')[1] ?? DEFAULT_SIZE) },
          steps,
        )
      : linked && render(call, linked, steps)
  }
  return {
    ...resource.fields,
    ...(isAtLeast(call.content.setup, '10') && { uniqueType: resource.uniqueType }),
    _links: { ...links, self: { href: self } },
    ...(Object.keys(embedded).length > 0 && { _embedded: embedded }),
  }
}

export function pagingOf({ query }: Call): { number: number; size: number } {
  const size = Math.min(Number(query.get('size')) || DEFAULT_SIZE, 1000)
  return { number: Number(query.get('page')) || 0, size }
}

export function renderPage(
  call: Call,
  path: string,
  list: List,
  { number, size } = pagingOf(call),
  trail: string[] = [],
  name = path.slice(path.lastIndexOf('/') + 1),
): object {
  const entries = list.slice(number * size, (number + 1) * size).filter((entry) => entry !== null)
  return {
    _embedded: { [name]: entries.map((entry) => render(call, entry, trail)) },
    page: { number, size, totalPages: Math.ceil(list.length / size), totalElements: list.length },
    _links: { self: { href: `${call.baseUrl}/api${path}` } },
  }
}

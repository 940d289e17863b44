import type { Answer } from '../api.js'
import { type Call, deny, empty, isSiteAdmin, json, mayRead, mayWrite, refuse } from './call.js'
import { uuidFor } from './content.js'
import { DENIED, type List, render, renderPage, type Resource } from './hal.js'
import { listIdentifiers } from './oai.js'
import {
  bundlesOf,
  containerResource,
  historyResource,
  itemResource,
  mayReadHistories,
  versionResource,
} from './resources.js'
import { search } from './search.js'
import { withCsrfToken } from './sessions.js'
import { hasField, isAtLeast, releaseOf } from './site.js'

const SITE = uuidFor('site')

const plain = (path: string, uniqueType: string, fields: object = {}): Resource => ({
  ...{ path, uniqueType },
  fields: { ...fields, type: uniqueType.split('.')[1] },
})

const FIXED: Record<string, (call: Call) => Answer> = {
  '/api': root,
  '/api/authn/status': (call) => json(render(call, status(call))),
  '/api/authn/status/specialGroups': (call) => follow(call, status(call), 'specialGroups'),
  '/api/security/csrf': (call) =>
    isAtLeast(call.content.setup, '7.6.2') ? withCsrfToken(empty(204)) : refuse(call, 404),
  '/api/discover/search/objects': search,
  '/api/pid/find': findByHandle,
  '/api/core/sites': (call) =>
    page(call, 'sites', [plain(`/core/sites/${SITE}`, 'core.site', { id: SITE, uuid: SITE })]),
  '/api/core/metadatafields/search/byFieldName': (call) => {
    const exists = hasField(call.content.setup, call.query.get('exactName') ?? '')
    return page(
      call,
      'metadatafields',
      exists ? [plain('/core/metadatafields/1', 'core.metadatafield')] : [],
    )
  },
  '/api/authz/authorizations/search/object': authorizations,
  '/oai/request': listIdentifiers,
}

/** Answers a GET. */
export function read(call: Call): Answer {
  const known = isAtLeast(call.content.setup, '10') ? ['full', 'allLanguages'] : ['full']
  if (call.query.getAll('projection').some((name) => !known.includes(name))) refuse(call, 400)
  const fixed = FIXED[call.path]
  if (fixed) return fixed(call)
  const [, kind = '', id = '', link] =
    /^\/api\/(\w+\/\w+)\/([^/]+)(?:\/(\w+))?$/.exec(call.path) ?? []
  const resource = find(call, kind, id, link) ?? deny(call)
  return link ? follow(call, resource, link) : json(render(call, resource))
}

/** Null where the caller may not read it. */
function find(call: Call, kind: string, id: string, link: string | undefined): Resource | null {
  const { items, containers, histories } = call.content
  const missing = (): never => refuse(call, 404)
  if (kind === 'core/items') {
    if (!/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(id)) return null
    const item = items.get(id.toLowerCase()) ?? missing()
    return mayRead(call, item) || (item.withdrawn && !link) ? itemResource(call, item) : null
  }
  if (kind === 'core/collections' || kind === 'core/communities') {
    const type = kind === 'core/collections' ? 'collection' : 'community'
    return containers.get(id)?.type === type ? containerResource(call, id) : missing()
  }
  if (kind === 'core/bundles') {
    for (const item of items.values()) {
      const bundle = bundlesOf(item).find(({ fields }) => fields.uuid === id)
      if (bundle) return mayRead(call, item) ? bundle : null
    }
  }
  if (kind === 'versioning/versions') {
    const item = [...histories.values()].flat().find(({ version }) => version?.id === Number(id))
    return versionResource(call, item ?? missing())
  }
  if (kind === 'versioning/versionhistories' && histories.has(Number(id)))
    return mayReadHistories(call) ? historyResource(call, Number(id)) : null
  return missing()
}

function follow(call: Call, resource: Resource, link: string): Answer {
  const target = Object.hasOwn(resource.links ?? {}, link) ? resource.links?.[link] : undefined
  const linked = (target ?? refuse(call, 404))()
  if (linked === DENIED) deny(call)
  if (linked === null) return empty(204)
  return json(
    Array.isArray(linked)
      ? renderPage(call, `${resource.path}/${link}`, linked)
      : render(call, linked),
  )
}

function page(call: Call, name: string, list: List): Answer {
  return json(renderPage(call, call.path.slice('/api'.length), list, undefined, [], name))
}

function root(call: Call): Answer {
  const { setup } = call.content
  const fields = {
    ...{ dspaceUI: setup.uiUrl, dspaceName: setup.name, dspaceServer: call.baseUrl },
    dspaceVersion: `DSpace ${releaseOf(setup)}`,
  }
  return json(render(call, plain('', 'root.root', fields)))
}

function status(call: Call): Resource {
  const { account, content } = call
  const fields = {
    id: null,
    okay: true,
    authenticated: !!account,
    authenticationMethod: account ? 'password' : null,
  }
  // An anonymous caller may not read a group.
  const specialGroups = (): List => (content.setup.onCampus ? [null] : [])
  return {
    ...plain('/authn/status', 'authn.status', fields),
    links: { specialGroups: isAtLeast(content.setup, '7.3') ? specialGroups : undefined },
  }
}

/** DSpace's 404 here has no body, and it fails on an object that the caller may not read. */
function findByHandle(call: Call): Answer {
  const found = call.content.byHandle.get(call.query.get('id')?.replace(/^hdl:/, '') ?? '')
  if (!found) return empty(404)
  const resource =
    'type' in found
      ? containerResource(call, found.uuid)
      : (mayRead(call, found) || found.withdrawn) && itemResource(call, found)
  return resource
    ? empty(302, { location: `${call.baseUrl}/api${resource.path}` })
    : refuse(call, 500)
}

function authorizations(call: Call): Answer {
  const uri = call.query.get('uri') ?? ''
  if (!uri.startsWith(`${call.baseUrl}/api/core/`)) refuse(call, 400)
  const item = call.content.items.get(uri.slice(uri.lastIndexOf('/') + 1))
  const isAllowed =
    item && call.query.get('feature') === 'canEditMetadata'
      ? mayWrite(call, item)
      : isSiteAdmin(call)
  return page(
    call,
    'authorizations',
    isAllowed ? [plain('/authz/authorizations/1', 'authz.authorization')] : [],
  )
}

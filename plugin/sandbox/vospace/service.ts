import { randomUUID } from 'node:crypto'
import { posix } from 'node:path'
import { unescape } from 'node:querystring'
import parseRange from 'range-parser'
import { type Answer, plain, Refusal } from '../api.js'
import {
  BY_TOKEN,
  GROUPS,
  INHERITS,
  PUBLIC_READ,
  reparsedPath,
  requireKnownProperties,
  requireShortNames,
} from './cadc.js'
import {
  type GivenNode,
  type Job,
  jobAnswer,
  nodeAnswer,
  propertiesAnswer,
  readNode,
  readTransfer,
  transferAnswer,
} from './documents.js'
import { attempt, forEach } from './jobs.js'
import { fault, IS_LOCKED, pathOf, Tree } from './tree.js'

export interface VoSpaceOptions {
  /** The account's bearer token. Default: `apitest`. */
  token?: string
  /** The most children in one listing. 0 is cavern's way: all at once, and no `uri` parameter. */
  pageSize?: number
  /**
   * `cadc`, the default, has all the limits of CADC's servers, and `cavern` keeps no locks either.
   * `standard` takes `publicread` and any name, and its endpoints need no token.
   */
  server?: 'cadc' | 'cavern' | 'standard'
}

export interface VoSpaceCall {
  method: string
  /** Below the service's base, as it was sent. */
  url: string
  baseUrl: string
  authorization: string | undefined
  range: string | undefined
  body: Buffer
}

/** The container that is there from the start. */
export const CONTAINER = 'deposits'

/** Nodes, transfers and the recursive jobs of VOSpace 2.1, as CADC's servers have them. */
export class VoSpace {
  readonly tree = new Tree()
  private readonly jobs = new Map<string, Job>()
  /** What each negotiated endpoint may do. */
  private readonly grants = new Map<string, { method: string; path: string }>()

  constructor(private readonly options: VoSpaceOptions) {
    this.tree.create(CONTAINER, { properties: new Map(), children: new Map() })
  }

  answer(call: VoSpaceCall): Answer<string | Buffer> {
    const [, resource = '', rest = '', query] = /^\/([^/?]*)\/?([^?]*)\??(.*)$/.exec(call.url) ?? []
    try {
      const isOpen = resource === 'files' && this.isStandard
      if (!isOpen && call.authorization !== `Bearer ${this.options.token ?? 'apitest'}`)
        throw fault('NotAuthenticated', 'a valid token is required')
      if (resource === 'files') return this.bytes(call, rest)
      if (resource === 'properties' && this.isStandard) return propertiesAnswer(PUBLIC_READ)
      if (resource === 'nodes')
        return this.node(call, this.served(unescape(rest)), new URLSearchParams(query))
      if (rest) return this.job(call, resource, rest)
      if (resource === 'synctrans') return this.negotiate(call)
      return this.createJob(call, resource)
    } catch (error) {
      if (error instanceof Refusal) return error.answer
      throw error
    }
  }

  private get isStandard(): boolean {
    return this.options.server === 'standard'
  }

  private served(path: string): string {
    if (this.isStandard) return path
    requireShortNames(path)
    return reparsedPath(path)
  }

  private givenNode(xml: string): GivenNode {
    const given = readNode(xml)
    if (!this.isStandard) requireKnownProperties(given.properties.keys())
    if (this.options.server === 'cavern') given.properties.delete(IS_LOCKED)
    return given
  }

  private node({ method, body }: VoSpaceCall, path: string, query: URLSearchParams): Answer {
    const { tree } = this
    if (method === 'GET') return nodeAnswer(path, tree.get(path), this.page(path, query))
    if (method === 'DELETE') {
      tree.remove(path)
      return plain(204, '')
    }
    const given = this.givenNode(body.toString())
    if (given.path !== path) throw fault('InvalidURI', `${given.path} is not ${path}`)
    if (method === 'PUT')
      tree.create(path, {
        properties: new Map(),
        ...(given.isContainer && { children: new Map() }),
      })
    else if (given.isContainer !== Boolean(tree.get(path).children))
      throw fault('InvalidArgument', `${path} is of another type`)
    // A nil group does not keep a new node from inheriting its parent's.
    const parent = method === 'PUT' ? tree.get(posix.dirname(`/${path}`)).properties : undefined
    for (const uri of parent?.get(INHERITS) === 'true' ? [...GROUPS, INHERITS] : [])
      given.properties.set(uri, given.properties.get(uri) ?? parent?.get(uri) ?? null)
    tree.setProperties(path, given.properties)
    return nodeAnswer(path, tree.get(path), [], method === 'PUT' ? 201 : 200)
  }

  private page(path: string, query: URLSearchParams): string[] {
    const { pageSize = 1000 } = this.options
    const limit = Math.min(Number(query.get('limit') ?? Infinity), pageSize || Infinity)
    const start = query.get('uri')
    if (limit === 0) return []
    if (start && pageSize === 0) throw fault('OptionNotSupported', 'uri')
    const first = start ? pathOf(start).slice(path.length + 1) : ''
    const names = [...(this.tree.get(path).children?.keys() ?? [])]
    return names
      .filter((name) => name >= first)
      .sort()
      .slice(0, limit)
  }

  private negotiate({ body, baseUrl }: VoSpaceCall): Answer {
    const { path, direction, securityMethods } = readTransfer(body.toString())
    const method = direction === 'pushToVoSpace' ? 'PUT' : 'GET'
    const id = randomUUID()
    const job: Job = { phase: 'EXECUTING', results: {} }
    this.jobs.set(id, job)
    attempt(job, () => {
      const node = method === 'PUT' ? this.tree.writable(path) : this.tree.get(path)
      if (node.children) throw fault('InvalidArgument', `${path} is a container`)
      if (!this.isStandard && securityMethods.includes(BY_TOKEN)) job.securityMethod = BY_TOKEN
      else if (!this.isStandard && method === 'PUT') return
      this.grants.set(id, { method, path: this.served(path) })
      job.endpoint = `${baseUrl}/files/${id}`
    })
    return seeOther(`${baseUrl}/transfers/${id}/results/transferDetails`)
  }

  private bytes({ method, body, range }: VoSpaceCall, id: string): Answer<string | Buffer> {
    const grant = this.grants.get(id)
    if (grant?.method !== method) throw fault('PermissionDenied', 'no such transfer')
    if (method === 'PUT') {
      this.tree.writable(grant.path).bytes = body
      return plain(201, '')
    }
    const { bytes } = this.tree.get(grant.path)
    if (!bytes?.length) return plain(204, '')
    const ranges = parseRange(bytes.length, range ?? '')
    const part = Array.isArray(ranges) && ranges[0]
    if (!part) return { status: 200, headers: {}, body: bytes }
    const headers = { 'content-range': `bytes ${part.start}-${part.end}/${bytes.length}` }
    return { status: 206, headers, body: bytes.subarray(part.start, part.end + 1) }
  }

  private createJob({ body, baseUrl }: VoSpaceCall, resource: string): Answer {
    const { tree } = this
    const job: Job = { phase: 'PENDING', results: {} }
    const text = body.toString()
    if (resource === 'transfers') {
      const { path, direction, isCopy } = readTransfer(text)
      if (isCopy) throw fault('OptionNotSupported', 'copyNode')
      job.work = () => tree.move(path, pathOf(direction))
    } else if (resource === 'async-setprops') {
      const { path, properties } = this.givenNode(text)
      job.work = () => forEach(job, tree.below(path), (at) => tree.setProperties(at, properties))
    } else if (resource === 'async-delete') {
      const path = pathOf(new URLSearchParams(text).get('target') ?? '')
      job.work = () => forEach(job, tree.below(path), (at) => tree.remove(at))
    } else {
      return plain(404, `There is no resource ${resource}`)
    }
    const id = randomUUID()
    this.jobs.set(id, job)
    return seeOther(`${baseUrl}/${resource}/${id}`)
  }

  private job({ method, body, baseUrl }: VoSpaceCall, resource: string, rest: string): Answer {
    const [id = '', part] = rest.split('/')
    const job = this.jobs.get(id)
    if (!job) return plain(404, `There is no job ${id}`)
    if (part === 'results') return transferAnswer(job)
    if (part !== 'phase') return jobAnswer(job)
    if (method === 'POST') {
      if (job.phase === 'PENDING' && body.toString() === 'PHASE=RUN') job.phase = 'EXECUTING'
      return seeOther(`${baseUrl}/${resource}/${id}`)
    }
    // The work is done while the client waits for it, so that a hold on this request holds the job.
    if (job.phase === 'EXECUTING' && job.work) attempt(job, job.work)
    return plain(200, job.phase)
  }
}

function seeOther(location: string): Answer {
  return plain(303, '', { location })
}

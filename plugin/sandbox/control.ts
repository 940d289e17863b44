import { createRequire } from 'node:module'
import type { ValidateFunction } from 'ajv'
import type { FastifyError, FastifyInstance, FastifySchemaCompiler } from 'fastify'
import { REGISTRAR_NAMES } from './names.js'
import type { Seed } from './record-store.js'
import type { Sandbox } from './sandbox.js'
import { type Fault, FAULT_MODES, type SandboxRequest } from './traffic.js'
import { BODY_LIMIT } from './wire.js'

const text = { type: 'string' }
const textOrNull = { ...text, nullable: true }
const texts = { type: 'object', additionalProperties: text }

/** Unlike `additionalProperties`, this reports a misspelt field where Fastify would drop it. */
function fields(properties: Record<string, object>, required: string[] = []): object {
  return { type: 'object', properties, required, propertyNames: { enum: Object.keys(properties) } }
}

const SEED = fields(
  {
    doi: text,
    state: { enum: ['reserved', 'published', 'hidden'] },
    url: textOrNull,
    xml: textOrNull,
    owner: text,
    elements: texts,
    reason: textOrNull,
    resolvesTo: textOrNull,
  },
  ['doi'],
)

const FAULT = fields({
  mode: { enum: FAULT_MODES },
  status: { type: 'integer', minimum: 200, maximum: 599 },
  body: text,
  headers: texts,
  times: { type: 'integer', minimum: 1 },
  rate: { type: 'number', minimum: 0, maximum: 1 },
  when: fields({ api: { enum: REGISTRAR_NAMES }, method: text, path: text }),
})

const LATENCY = fields({ latencyMs: { type: 'number', minimum: 0 } }, ['latencyMs'])

/** Compiles a schema at its first request, since that would be most of the sandbox's start. */
const compileWhenAsked: FastifySchemaCompiler<object> = ({ schema }) => {
  let validate: ValidateFunction | undefined
  return (body: unknown) => {
    const { Ajv } = createRequire(import.meta.url)('ajv') as typeof import('ajv')
    validate ??= new Ajv({ coerceTypes: 'array' }).compile(schema)
    return validate(body) || { error: validate.errors ?? [] }
  }
}

type Filter = Partial<Pick<SandboxRequest, 'api' | 'method' | 'path'>>
type OfDoi = { Params: { '*': string } }

/** The `Sandbox` as JSON over HTTP, for people and for other processes. */
export async function controlRoutes(
  app: FastifyInstance,
  { sandbox }: { sandbox: Sandbox },
): Promise<void> {
  app.setValidatorCompiler(compileWhenAsked)
  app.removeAllContentTypeParsers()
  const parseJson = app.getDefaultJsonParser('error', 'error')
  app.addContentTypeParser('application/json', { parseAs: 'string' }, parseJson)
  app.setErrorHandler<FastifyError>((error, _request, reply) =>
    reply.code(error.statusCode ?? 500).send({ error: explain(error) }),
  )
  app.addHook('onRoute', (route) => {
    route.schema = { ...route.schema, hide: true }
  })

  const summary = (): object => ({
    records: sandbox.records().length,
    requests: sandbox.requests.length,
    latencyMs: sandbox.latencyMs,
  })
  const command = <Body>(
    method: 'POST' | 'PUT' | 'DELETE',
    url: string,
    body: object | null,
    run: (body: Body) => void,
  ): void => {
    app.route({
      method,
      url,
      schema: body ? { body } : {},
      bodyLimit: BODY_LIMIT,
      async handler(request, reply) {
        run(request.body as Body)
        return reply.code(204).send()
      },
    })
  }

  app.get('/', async () => summary())
  app.get('/requests', async () => sandbox.requests)
  app.get('/records', async () => sandbox.records())
  app.get<OfDoi>('/records/*', async ({ params }) => {
    return sandbox.record(params['*']) ?? notFound(`record of ${params['*']}`)
  })
  app.get<OfDoi>('/xml/*', async ({ params }, reply) => {
    const xml = sandbox.record(params['*'])?.xml ?? notFound(`XML of ${params['*']}`)
    // A browser would run a script that stood in the document.
    reply.header('content-security-policy', "script-src 'none'")
    return reply.type('application/xml; charset=utf-8').send(xml)
  })
  app.delete<OfDoi>('/records/*', async ({ params }, reply) => {
    if (!sandbox.remove(params['*'])) notFound(`record of ${params['*']}`)
    return reply.code(204).send()
  })

  command('DELETE', '/requests', null, () => sandbox.clearRequests())
  command('POST', '/records', SEED, (seed: Seed) => sandbox.seed(seed))
  command('PUT', '/latency', LATENCY, ({ latencyMs }: { latencyMs: number }) => {
    sandbox.latencyMs = latencyMs
  })
  command('POST', '/faults', FAULT, (fault: Omit<Fault, 'when'> & { when?: Filter }) => {
    sandbox.fail({ ...fault, when: (request) => matches(request, fault.when ?? {}) })
  })
  command('DELETE', '/faults', null, () => sandbox.heal())
}

function matches(request: SandboxRequest, { api, method, path = '' }: Filter): boolean {
  return (
    (api ?? request.api) === request.api &&
    (method?.toUpperCase() ?? request.method) === request.method &&
    request.path.includes(path)
  )
}

/** Fastify's message names neither the field that is unknown nor the values that are allowed. */
function explain({ message, validation: [first] = [] }: FastifyError): string {
  const allowed = first?.params.allowedValues
  if (!first || !Array.isArray(allowed)) return message
  const { propertyName } = first as { propertyName?: string }
  const fault = propertyName ? `has an unknown field "${propertyName}"` : 'has an unknown value'
  return `body${first.instancePath} ${fault}: expected ${allowed.join(', ')}`
}

function notFound(thing: string): never {
  throw Object.assign(new Error(`The sandbox has no ${thing}`), { statusCode: 404 })
}

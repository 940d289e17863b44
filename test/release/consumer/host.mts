// Compiled, not run: what a host written in TypeScript sees of the installed package.
import Fastify from 'fastify'
import doi, { type DoiState, type Repository } from 'fastify-doi'
import { convert, dublinCore, each, subject } from 'fastify-doi/crosswalks'
import { dataoneRepository, neotomaRepository } from 'fastify-doi/repositories'
import sandbox from 'fastify-doi/sandbox'
import knex from 'knex'

const db = knex({ client: 'better-sqlite3' })
const repositories: Repository[] = [
  neotomaRepository(db),
  dataoneRepository({ baseUrl: 'http://127.0.0.1' }),
]
const ours = dublinCore.extend({ subjects: each('local.keyword', subject()) })

const app = Fastify()
await app.register(sandbox)
await app.register(doi, {
  repository: repositories[0],
  knex: db,
  crosswalks: [ours],
  authenticate: (request) => (request.headers.cookie ? { subject: 'me', admin: true } : null),
})

const state: DoiState | null = (await db.transaction((trx) => app.doi.onInsert('a', { trx }))).state
const minted: number = (await app.doi.backfill({ dryRun: true })).actions.register
const year: number = (await convert('<x/>')).record.publicationYear
console.log(state, minted, year, app.sandbox.requests.length)

// @ts-expect-error: there is no such scheme
await app.doi.generateIdentifier('ARK')
// @ts-expect-error: a repository needs getMetadata too
await app.register(doi, { repository: { getObject: async () => null } })
// @ts-expect-error: DataCite has no such property
dublinCore.extend({ subjcts: each('local.keyword', subject()) })

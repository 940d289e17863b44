// Compiled and run: the installed package from CommonJS.
import Fastify from 'fastify'
import doi from 'fastify-doi'
import { convert } from 'fastify-doi/crosswalks'
import { neotomaRepository } from 'fastify-doi/repositories'
import { startSandbox } from 'fastify-doi/sandbox'

async function main(): Promise<void> {
  const sandbox = await startSandbox()
  const item = { 'dc.title': 'Tides', 'dc.creator': 'Lee, Ada', 'dc.date.issued': '2024' }
  const accessPolicy = [{ subject: 'public', permission: 'read' as const }]
  const app = Fastify()
  await app.register(doi, {
    repository: {
      getObject: async (id) => ({
        id,
        accessPolicy,
        formatId: 'dim',
        rightsHolder: 'Lab',
        dateUploaded: '2024',
      }),
      getMetadata: async () => item,
    },
    properties: {
      'doi.enabled': true,
      'doi.baseUrl': sandbox.url,
      'doi.database': 'sqlite::memory:',
      'doi.publisher': 'Lab',
      'doi.siteUrl': 'https://data.example.org',
    },
  })
  const { state, doi: assigned } = await app.doi.onInsert('a.1.1', { wait: 30_000 })
  // The pages' styles and scripts must have been packed too.
  const { body } = await app.inject(`/doi/landing/${assigned}`)
  const assets = [...body.matchAll(/"(\/doi\/assets\/[^"]+)"/g)].map(([, url]) => app.inject(url))
  const statuses = new Set((await Promise.all(assets)).map(({ statusCode }) => statusCode))
  console.log(
    state,
    ...statuses,
    (await convert(item)).record.publicationYear,
    typeof neotomaRepository,
  )
  await Promise.all([app.close(), sandbox.close()])
}
void main()

import { dspaceRepository } from 'fastify-doi/repositories'
import { startSandbox } from 'fastify-doi/sandbox'
import { dataciteXml } from './registrars.js'

export const UI = 'https://archive.example.org'
export const ACCOUNT = { user: 'doi@example.org', password: 'apitest' }
export const NEW_DOI = /^10\.13016\/m2[a-z0-9]{4}-[a-z0-9]{4}$/

/** The seed of an ordinary item. */
export function work(title, { metadata, ...more } = {}) {
  return {
    metadata: {
      'dc.title': title,
      'dc.contributor.author': 'Varnhagen, Odile',
      'dc.date.issued': '2020-05',
      'dc.type': 'Dataset',
      ...metadata,
    },
    files: [{ name: 'data.csv', size: 2000, mediaType: 'text/csv' }],
    ...more,
  }
}

export function valuesOf({ metadata }, field = 'dc.identifier') {
  return metadata[field]?.map(({ value }) => value) ?? []
}

/** An item whose DOI an earlier system registered. */
export function addRegistered(
  sandbox,
  title,
  doi,
  more = { metadata: { 'dc.identifier': `doi:${doi}` } },
) {
  const item = sandbox.dspace.addItem(work(title, more))
  sandbox.seed({ doi, url: `${UI}/handle/${item.handle}`, xml: dataciteXml({ title }) })
  return item
}

export async function startDspace(t, dspace = {}, options = {}) {
  const sandbox = await startSandbox({ dspace, ...options })
  t.teardown(() => sandbox.close())
  return { sandbox, dspace: sandbox.dspace }
}

/** The adapter alone, with no plugin around it. */
export async function connectDspace(t, setup, options, sandboxOptions) {
  const site = await startDspace(t, setup, sandboxOptions)
  const repository = dspaceRepository({ url: site.sandbox.dspaceUrl, rateLimit: 0, ...options })
  t.teardown(() => repository.close())
  return { ...site, repository }
}

export async function listOf(ids) {
  const all = []
  for await (const id of ids) all.push(id)
  return all
}

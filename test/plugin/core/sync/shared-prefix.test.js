import t from 'tap'
import { startHost } from '../../../support/host.js'

const TOTAL = Number(process.env.FASTIFY_DOI_TEST_COLLISIONS ?? 100)

// Both count from the same number, so every suffix is contested.
const settingsFor = (registrar, site) => ({
  'doi.registrar': registrar,
  'doi.shoulder.1': 'doi:10.13016/m2',
  'doi.assign': 'true',
  'doi.suffix': 'sequential',
  'doi.sequenceStart': '1',
  'doi.url.metadata': `https://${site}.example.org/<IDENTIFIER>`,
})

for (const [registrar, together] of [
  ['ezid', true],
  ['datacite-rest', true],
  ['datacite-mds', false],
]) {
  t.test(
    `${registrar}: two ledgers share a prefix, and overwrite nothing`,
    { timeout: 120_000 },
    async (t) => {
      const north = await startHost(t, settingsFor(registrar, 'north'))
      const { sandbox } = north
      const south = await startHost(t, settingsFor(registrar, 'south'), { sandbox })
      const ids = Array.from({ length: TOTAL / 2 }, (_, n) => `item-${n}`)
      const sites = Object.entries({ north, south })

      async function fill([site, { doi, repository, reaches }]) {
        for (const id of ids) await doi.onInsert(repository.put(id, { title: `${site} ${id}` }))
        for (const id of ids) await reaches(id, 'registered')
      }
      if (together) await Promise.all(sites.map(fill))
      else for (const site of sites) await fill(site)

      const wrong = []
      for (const [site, { doi }] of sites) {
        for (const id of ids) {
          const { url, xml, state } = sandbox.record((await doi.status(id)).doi)
          const right =
            url === `https://${site}.example.org/${id}` && xml.includes(`>${site} ${id}<`)
          if (!right || state !== 'published') wrong.push(`${site} ${id}`)
        }
      }
      t.strictSame(wrong, [])
      t.equal(sandbox.records().length, TOTAL)
      t.ok(
        sandbox.requests.length > TOTAL * (together ? 1.25 : 4.25),
        'there were collisions to skip',
      )
    },
  )
}

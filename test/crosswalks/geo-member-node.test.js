import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { folderWith, runCommand } from '../support/command-line.js'
import { freshDatabase } from '../support/database.js'
import { startMemberNode } from '../support/member-node.js'
import { fixture } from '../support/sources.js'

const GMD = 'http://www.isotc211.org/2005/gmd'

t.test(
  "a node's objects get their full records, and resync mends one that has only fallbacks",
  async (t) => {
    const node = await startMemberNode(t)
    const sandbox = await startSandbox()
    t.teardown(() => sandbox.close())
    const properties = `${fixture('dataone/metacat.properties')}guid.doi.baseurl=${sandbox.baseUrl('ezid')}/
doi.enabled=true
doi.repository=dataone
doi.nodeUrl=${node.baseUrl}
doi.database=${await freshDatabase()}
doi.rateLimit=0
`
    const folder = folderWith({
      'now.properties': properties,
      'before.properties': `${properties}doi.crosswalk.modules=no-rules.js\n`,
      'no-rules.js': `import { crosswalk } from 'fastify-doi/crosswalks'
      export default crosswalk('no-rules', { formatIds: ['${GMD}'] }, {})`,
    })
    const put = (suffix, formatId, name) =>
      node.put(`doi:10.5072/FK2/${suffix}`, { formatId, bytes: fixture(name), modified: 0 })
    const thin = put('thin', GMD, 'iso/19139.xml')
    const others = [
      [put('noaa', `${GMD}-noaa`, 'iso/19139.xml'), /Müller, Odile.*Reef temperatures.*CC-BY-4.0/s],
      [put('fgdc', 'FGDC-STD-001.1-1999', 'fgdc/full.xml'), /Goose nests/],
      [
        put('json', 'science-on-schema.org/Dataset;ld+json', 'schema-org/dataset.jsonld'),
        /Krill pigments/,
      ],
    ]

    t.match(await runCommand(t, folder, ['backfill', '--yes', '-p', 'before.properties']), {
      code: 0,
    })
    t.match(sandbox.record(thin).xml, 'Metadata object')
    for (const [id, expected] of others) t.match(sandbox.record(id).xml, expected)

    t.match(await runCommand(t, folder, ['resync', '-p', 'now.properties']), { code: 0 })
    t.match(sandbox.record(thin).xml, others[0][1])
  },
)

import t from 'tap'
import { readResourceMap, readSystemMetadata } from 'fastify-doi/crosswalks'
import { fixture } from '../support/sources.js'

t.test(
  'system metadata becomes an object, with the highest permission for each subject',
  async (t) => {
    t.strictSame(await readSystemMetadata(fixture('dataone/system-metadata.xml')), {
      id: 'doi:10.5072/FK2/lagoon.4.2',
      formatId: 'https://eml.ecoinformatics.org/eml-2.2.0',
      rightsHolder: 'CN=Odile Müller,O=Lab,DC=example,DC=org',
      accessPolicy: [
        { subject: 'public', permission: 'read' },
        { subject: 'uid=ada,o=Lab,dc=example,dc=org', permission: 'write' },
        { subject: 'uid=jun,o=Lab,dc=example,dc=org', permission: 'write' },
      ],
      dateUploaded: '2018-12-31T22:00:00.000-08:00',
      dateSysMetadataModified: '2019-02-01T10:00:00.000+00:00',
      seriesId: 'doi:10.5072/FK2/lagoon',
      obsoletes: 'lagoon.4.1',
      archived: false,
      size: 5120,
      metadataRevision: '0'.repeat(32),
      serialVersion: 3,
      authoritativeMemberNode: 'urn:node:EXAMPLE',
      fileName: 'lagoon.xml',
    })
  },
)

t.test(
  'v1 is read, an id stays as written, and an unknown permission grants nothing',
  async (t) => {
    const v1 = `<systemMetadata xmlns="http://ns.dataone.org/service/types/v1"><identifier> e\u0301.1 </identifier>
    <accessPolicy><allow><subject>public</subject><permission>none</permission></allow></accessPolicy></systemMetadata>`
    t.strictSame(await readSystemMetadata(v1), { id: 'e\u0301.1', accessPolicy: [] })
  },
)

t.test(
  "a resource map gives its own members, by their literal ids and else by their URIs'",
  async (t) => {
    t.strictSame(await readResourceMap(fixture('dataone/resource-map.xml')), {
      id: 'map.4',
      members: ['lagoon%20.4.2', 'urn:uuid:a+b', 'counts.1'],
      documents: [
        { metadata: 'lagoon%20.4.2', data: 'urn:uuid:a+b' },
        { metadata: 'lagoon%20.4.2', data: 'counts.1' },
      ],
    })
  },
)

t.test('another document is refused with what was expected', async (t) => {
  await t.rejects(readSystemMetadata(fixture('eml/full.xml')), {
    code: 'UNKNOWN_FORMAT',
    message: /<systemMetadata>, not <eml>/,
  })
  await t.rejects(readSystemMetadata('<error name="NotFound" errorCode="404"/>'), {
    message: /error reply \(NotFound, 404\)/,
  })
  await t.rejects(readSystemMetadata('<systemMetadata/>'), { code: 'MISSING_PROPERTY' })
  await t.rejects(readResourceMap('{"a": 1}'), { message: /<RDF>, not JSON/ })
  await t.rejects(readResourceMap('<RDF/>'), { code: 'NO_RECORD' })
})

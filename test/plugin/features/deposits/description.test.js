import t from 'tap'
import { DETAILS, startDeposits } from '../../../support/deposits.js'
import { skipXsd, xsdErrors } from '../../../support/xsd.js'

const host = await startDeposits(t, 'folder', { 'doi.deposits.licences': 'CC-BY-4.0, CC0-1.0' })
const { ada, sandbox } = host
const ORCID = 'https://orcid.org/0000-0002-1825-0097'
const { id: draft } = await ada.draft()
const edit = async (body) => (await ada.call('PATCH', `/${draft}`, body)).body
const post = (path, fields) =>
  ada.call('POST', path, String(new URLSearchParams(fields)), {
    'content-type': 'application/x-www-form-urlencoded',
  })

const FULL = {
  title: 'Tides',
  creators: [
    { name: 'Lee, Ada', orcid: ORCID, affiliation: 'Bay University' },
    { name: 'Smith, Jones', organisation: true },
  ],
  abstract: 'Heights & times.\n\nA second paragraph.',
  keywords: ['tides', 'Fundy, Bay of'],
  funding: [{ funder: 'Tide Fund', award: 'T-1' }, { funder: 'Bay Trust' }],
  relatedWorks: [
    { identifier: 'https://doi.org/10.1000/ABC', relation: 'IsDerivedFrom' },
    { identifier: 'https://example.org/code', relation: 'IsCompiledBy' },
  ],
  resourceType: 'Software',
  licence: 'CC-BY-4.0',
}

t.test('a full description reaches the registrar and the landing page', async (t) => {
  const minted = await ada.minted(['a.csv'], FULL)
  t.has(minted, FULL)
  const { xml } = sandbox.record(minted.doi)
  for (const part of [
    `>${ORCID}</nameIdentifier>`,
    '<affiliation>Bay University<',
    '"Organizational">Smith, Jones<',
    '"Abstract">Heights &amp; times.',
    '<subject>Fundy, Bay of<',
    '<awardNumber>T-1<',
    '"IsDerivedFrom">10.1000/abc<',
    '"IsCompiledBy">https://example.org/code<',
    'resourceTypeGeneral="Software"',
    'rightsIdentifier="CC-BY-4.0"',
  ])
    t.match(xml, part)
  t.notMatch(xml, 'please cite')
  t.test('validly', { skip: skipXsd }, async (t) => t.strictSame(xsdErrors(xml), []))
  const { creator } = (await host.app.inject(`/doi/landing/${minted.doi}?format=json-ld`)).json()
  t.has(creator, [{ '@type': 'Person', '@id': ORCID }, { '@type': 'Organization' }])
  t.match((await host.app.inject(`/doi/landing/${minted.doi}`)).body, /Abstract<\/h2>.*Cite as/s)
  t.equal(
    (await ada.call('PATCH', `/${minted.id}`, { ...FULL, journalReference: 'J' })).status,
    200,
  )
  t.equal((await ada.call('PATCH', `/${minted.id}`, { licence: 'CC0-1.0' })).status, 409)
})

t.test('each wrong part is named, and null removes a part', async (t) => {
  const { fields } = await edit({
    creators: [
      { name: 'A', orcid: '0000-0002-1825-0098' },
      { name: 'B', orcid: ORCID, organisation: true },
    ],
    funding: [{ funder: ' ', award: '1' }],
    relatedWorks: [{ identifier: 'my paper', relation: 'Cites' }],
    resourceType: 'Spreadsheet',
    licence: 'MIT',
  })
  t.match(fields, {
    'creators.0.orcid': 'mistyped',
    'creators.1.orcid': 'organisation',
    'funding.0.funder': 'required',
    'relatedWorks.0.identifier': 'a DOI',
    resourceType: 'one of',
    licence: 'CC-BY-4.0, CC0-1.0',
  })
  const { metadata } = await edit(DETAILS)
  await edit(FULL)
  const removed = Object.fromEntries(Object.keys(FULL).map((field) => [field, null]))
  t.strictSame((await edit({ ...removed, ...DETAILS })).metadata, metadata)
})

t.test('an ORCID iD is moved out of a name', async (t) => {
  const bare = ORCID.slice(-19)
  for (const rest of [
    ORCID,
    `(${bare})`,
    `, ORCID: ${bare}`,
    `<orcid.org/${bare}>`,
    `(ORCID iD ${ORCID})`,
  ]) {
    const { creators } = await edit({ creators: [{ name: `Lee, Ada ${rest}` }] })
    t.strictSame(creators, [{ name: 'Lee, Ada', orcid: ORCID }], rest)
  }
})

t.test('a plain list of people is split, and nothing else', async (t) => {
  const namesOf = async (creator) =>
    (await edit({ creators: [creator] })).creators.map(({ name }) => name)
  const lists = {
    'Tom Smith, Jane Doe, Wei Zhang': 'Tom Smith|Jane Doe|Wei Zhang',
    [`Tom Smith ${ORCID}, Jane Doe, and Wei Zhang`]: 'Tom Smith|Jane Doe|Wei Zhang',
    'Tom Smith & Jane Doe': 'Tom Smith|Jane Doe',
    'Smith, T., Doe, J. K., & Zhang, W.-L.': 'Smith, T.|Doe, J. K.|Zhang, W.-L.',
    'Smith, Tom and van Doe, Jane': 'Smith, Tom|van Doe, Jane',
    'Smith, Tom; Doe, Jane': 'Smith, Tom|Doe, Jane',
    'Smith T, Doe JK': 'Smith T|Doe JK',
    [`Tom Smith ${ORCID}, Jane Doe`]: 'Tom Smith|Jane Doe',
    'Tom Smith <tom@example.org>, Jane Doe <jane@example.org>': 'Tom Smith|Jane Doe',
    'Tom Clement, Florence Doe, Wei Zhang': 'Tom Clement|Florence Doe|Wei Zhang',
  }
  for (const [name, names] of Object.entries(lists))
    t.equal((await namesOf({ name })).join('|'), names)
  for (const name of [
    'García Márquez, Gabriel José',
    'King, Martin Luther, Jr.',
    'Food and Agriculture Organization',
    'National Oceanic and Atmospheric Administration',
    'Stony Brook University, Stony Brook, New York',
    'Ortega y Gasset, J.',
    'Procter & Gamble',
    'Smith, John, Jr.',
    'Smith, J., Jr., M.D.',
    'Lee, Ada, PhD',
    'Lee, A., PhD, M.D.',
    'Lee, Ada; Woods Hole',
    'Ada Lee, Senior Scientist, Woods Hole',
    'Ministry of Health, Labour and Welfare',
    'Alberta Environment and Protected Areas',
    'Marine Biology and Coastal Ecology',
  ])
    t.strictSame(await namesOf({ name }), [name])
  const firm = { name: 'Black Rock and White Sands', organisation: true }
  t.strictSame(await namesOf(firm), [firm.name])
})

t.test('a name that was kept whole stays so when another author is added', async (t) => {
  const name = 'Black Rock and White Sands'
  const { creators } = await edit({ creators: [{ name, organisation: false }] })
  const after = await edit({ creators: [...creators, { name: 'Lee, Ada' }] })
  t.strictSame(after.creators, [{ name }, { name: 'Lee, Ada' }])
})

t.test("a number that may not be this author's ORCID iD is not minted as one", async (t) => {
  for (const name of [
    `Smith, Tom, Doe, Jane ${ORCID}`,
    `Smith ${ORCID} Doe 0000-0001-5109-3700`,
    'Lee, Ada (ISNI 0000-0001-2103-2683)',
  ]) {
    const [creator] = (await edit({ creators: [{ name }] })).metadata.creators
    t.strictSame([creator.name, creator.nameIdentifiers ?? []], [name, []])
  }
})

t.test('the confirmation, the folder, the landing page and the registrar agree', async (t) => {
  const { id, doi } = await ada.draft(['a.csv'], {
    title: '<b>Tides</b> &amp;lt;i&amp;gt;',
    creators: [{ name: 'Lee, Ada' }],
    abstract: 'Write to ada@example.org for **more**.',
    keywords: ['n/a', 'tides'],
  })
  // The registrar rewrites all that comes before the creators.
  const contentOf = (xml) => /<creators>.*<\/resource>/s.exec(xml)[0]
  const stored = () =>
    contentOf(host.storage.nodes().find(({ path }) => path === `${id}/datacite.xml`).bytes)
  t.notMatch(stored(), 'ada@')
  const confirmation = (await ada.call('GET', `/${id}/finalise`)).body
  t.match(confirmation, '<ul><li>Title</li><li>Abstract</li><li>Keywords</li></ul>')
  await ada.mint(id)
  const { metadata } = await ada.reaches(id, 'minted')
  t.equal(stored(), contentOf(sandbox.record(doi).xml))
  t.match(stored(), 'Write to [e-mail address removed] for more.')
  t.match(metadata.titles, [{ title: /^Tides / }])
  const landing = (await host.app.inject(`/doi/landing/${doi}`)).body
  const shown = (page) =>
    [/id="citation">[^<]+/, /Abstract<\/h2>.*?<\/section>/].map((part) => part.exec(page)[0])
  t.strictSame(shown(confirmation), shown(landing))

  await host.as('root').call('PATCH', `/${id}`, { title: 'n/a' })
  await host.doi.flush()
  t.equal(stored(), contentOf(sandbox.record(doi).xml), 'after a correction to a placeholder too')
})

t.test('the form saves a split list only once it is confirmed', async (t) => {
  const total = async () => (await ada.call('GET')).body.total
  const before = await total()
  const typed = { title: 'T', firstAuthor: 'Tom Smith, Jane Doe, Wei Zhang' }
  t.match(await post('/new', typed), {
    status: 200,
    body: /check these 3 authors.*value="Wei Zhang"/s,
  })
  t.match(await post('/new', { ...typed, firstAuthor: 'Lee, Ada 0000-0002-1825-0098' }), {
    status: 400,
    body: /mistyped/,
  })
  t.equal(await total(), before)
  const { headers } = await post('/new', { ...typed, confirmed: 'yes', keywords: 'a, b' })
  t.has(await ada.show(headers.location.split('/').at(-1)), {
    creators: [{ name: typed.firstAuthor }],
    keywords: ['a', 'b'],
  })
})

t.test('the form shows a long list of authors as lines, and loses nothing of them', async (t) => {
  const many = Array.from({ length: 201 }, (_, index) => ({
    name: `Lee, A${index}`,
    orcid: ORCID,
    affiliation: 'Bay',
  }))
  const { creators } = await edit({ creators: many })
  const { body } = await ada.call('GET', `/${draft}/edit`)
  const inputs = [...body.matchAll(/<input id="[^"]+" name="([^"]+)"[^>]*? value="([^"]*)"/g)]
  const [, furtherAuthors] = /name="furtherAuthors"[^>]*>([^<]*)/.exec(body)
  t.equal(furtherAuthors, `Lee, A200 ${ORCID}`)
  const fields = {
    ...Object.fromEntries(inputs.map(([, name, value]) => [name, value])),
    furtherAuthors,
  }
  t.equal((await post(`/${draft}/edit`, { ...fields, title: 'Many' })).status, 303)
  t.has(await ada.show(draft), { title: 'Many', creators })
})

t.test('a licence that is no longer offered stops the mint, and no edit', async (t) => {
  await edit({ licence: 'cc0-1.0' })
  await host.doi.reload({ 'doi.deposits.licences': 'CC-BY-4.0' })
  t.has(await edit({ title: 'Other', licence: 'CC0-1.0' }), { title: 'Other' })
  t.match(await ada.mint(draft), { status: 409, body: { code: 'DOI_LICENCE_GONE' } })
})

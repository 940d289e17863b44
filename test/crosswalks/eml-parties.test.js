import t from 'tap'
import {
  contributorsOf,
  converted,
  CREATOR,
  documentedTable,
  emlWith,
  TITLE,
} from '../support/sources.js'

const read = (body, options) => converted(emlWith(body), options)
const withCreators = (creators, body = '') => converted(emlWith(body, TITLE + creators))
const names = ({ creators }) => creators.map(({ name }) => name)
const named = (surName) => `<individualName><surName>${surName}</surName></individualName>`

t.test(
  "the document's publisher is used where the admin prefers it, or there is no other",
  async (t) => {
    const body = '<publisher><organizationName>Marais Press</organizationName></publisher>'
    const settings = { 'eml.publisher': 'document' }
    t.equal((await read(body, { settings })).record.publisher.name, 'Marais Press')
    t.equal((await read(body, { publisher: undefined })).record.publisher.name, 'Marais Press')
    t.equal((await read('', { settings })).record.publisher.name, 'Example Data Repository')
  },
)

t.test('each documented role gives its contributor type', async (t) => {
  const rows = documentedTable('Roles match', 'mappings/eml.md').slice(0, -2)
  t.ok(rows.length > 10)
  for (const [roles, type] of [...rows, ['Data Manager', 'DataManager'], ['cook', 'Other']]) {
    const parties = roles
      .split('; ')
      .map(
        (role, n) =>
          `<associatedParty>${named(n)}<role>${role.toUpperCase()}</role></associatedParty>`,
      )
    const { record } = await read(parties.join(''))
    t.strictSame(
      contributorsOf(record),
      parties.map((_, n) => `${type} ${n}`),
      roles,
    )
  }
})

t.test('no creator is lost, however the party is filled in', async (t) => {
  const { record, warnings } = await withCreators(`
    <creator>${named('Lee')}${named('Kim')}<userId directory="ORCID">0000-0000-0000-0028</userId></creator>
    <creator><individualName><givenName>Ada</givenName><givenName>ada@example.org</givenName><surName/></individualName></creator>
    <creator>${named('<value xml:lang="en">Reed</value>')}</creator>
    <creator><positionName>Station keeper</positionName></creator>
    <creator>Bay Lab</creator>
    <creator><phone>5550100199</phone></creator>
    <creator id="http://orcid.org/0000-0000-0000-0036">${named('Roe')}</creator>`)
  t.strictSame(names(record), ['Lee', 'Kim', 'Ada', 'Reed', 'Station keeper', 'Bay Lab', 'Roe'])
  t.strictSame(
    record.creators.flatMap(({ name, nameIdentifiers }) => (nameIdentifiers ? [name] : [])),
    ['Roe'],
  )
  t.match(warnings, [/^line 4, .*e-mail address/, /^line 8, .*no name/])
})

t.test(
  'a reference reaches into subtrees that are otherwise skipped, and along a chain',
  async (t) => {
    const { record, warnings } = await withCreators(
      '<creator><references>a</references></creator>',
      `<contact id="a"><references>b</references></contact>
    <associatedParty><references>b</references><role>editor</role></associatedParty>
    <coverage><references>c</references></coverage>
    <dataTable><methods><protocol><creator id="b">${named('Lee')}</creator></protocol></methods>
      <coverage id="c"><geographicCoverage><references>d</references></geographicCoverage></coverage>
      <coverage><geographicCoverage id="d"><geographicDescription>Bay</geographicDescription></geographicCoverage></coverage>
    </dataTable>`,
    )
    t.strictSame(names(record), ['Lee'])
    t.strictSame(contributorsOf(record), ['ContactPerson Lee', 'Editor Lee'])
    t.strictSame(record.geoLocations, [{ geoLocationPlace: 'Bay' }])
    t.strictSame(warnings, [])
  },
)

t.test('a reference cycle and a reference to nothing are warned of', async (t) => {
  const { record, warnings } = await withCreators(
    `${CREATOR}<creator id="a"><references>b</references></creator>`,
    '<contact id="b"><references>a</references></contact><contact><references>c</references></contact>',
  )
  t.strictSame(names(record), ['Bay Lab'])
  t.match(warnings, [/^line 3, .*"a" is part of a cycle/, /^line 3, .*the id "c"/])
})

t.test('references cannot blow a small document up into a vast record', async (t) => {
  const creators = '<creator><references>a</references></creator>'.repeat(1000)
  await t.rejects(
    withCreators(creators, `<contact id="a">${named('x'.repeat(50_000))}</contact>`),
    { code: 'LIMIT_EXCEEDED', message: /referred to many times/ },
  )
})

t.test('a surname that holds something else is not sent as a family name', async (t) => {
  for (const [givenNames, surName, expected] of [
    [['Data'], 'Manager', { name: 'Data Manager' }],
    [[], 'BAYS', { name: 'BAYS' }],
    [
      ['Prof. Dr. Ada'],
      'Lee',
      { name: 'Lee, Ada', nameType: 'Personal', givenName: 'Ada', familyName: 'Lee' },
    ],
    [[], 'iSeaweed', { name: 'iSeaweed' }],
    [['BAYS Tide Readers'], '', { name: 'BAYS Tide Readers' }],
    [[], '李小海', { name: '李小海', nameType: 'Personal' }],
    [[], 'Ada Lee', { name: 'Ada Lee', nameType: 'Personal' }],
    [[], 'de Roe', { name: 'de Roe', nameType: 'Personal', familyName: 'de Roe' }],
    [
      ['Ada', '""'],
      'Lee',
      { name: 'Lee, Ada', nameType: 'Personal', givenName: 'Ada', familyName: 'Lee' },
    ],
  ]) {
    const given = givenNames.map((name) => `<givenName>${name}</givenName>`).join('')
    const { record } = await withCreators(
      `<creator><individualName>${given}<surName>${surName}</surName></individualName></creator>`,
    )
    t.strictSame(record.creators, [expected])
  }
})

t.test('a list in a surname gives each person, and an iD is no affiliation', async (t) => {
  const { record } = await withCreators(
    `<creator>${named('Ada Lee, Bo Kim and Cy Park')}<organizationName>0000-0000-0000-0028</organizationName></creator>`,
  )
  t.strictSame(
    record.creators,
    ['Ada Lee', 'Bo Kim', 'Cy Park'].map((name) => ({ name, nameType: 'Personal' })),
  )
})

t.test('a name without parts is kept, and one that says nothing gives way', async (t) => {
  const { record } = await withCreators(`<creator><individualName>Ada Lee</individualName></creator>
    <creator>${named('NR')}<organizationName>Bay Lab</organizationName></creator>`)
  t.strictSame(names(record), ['Ada Lee', 'Bay Lab'])
})

t.test('an iD that is given to different people goes to neither', async (t) => {
  const person = (element, name) =>
    `<${element}>${named(name)}<userId directory="ORCID">0000-0000-0000-0028</userId></${element}>`
  const idsBeside = async (contact) => {
    const { record, warnings } = await withCreators(
      person('creator', 'Ada Lee'),
      person('contact', contact),
    )
    const parties = [...record.creators, ...record.contributors]
    return [parties.filter(({ nameIdentifiers }) => nameIdentifiers).length, warnings.length]
  }
  t.strictSame(await idsBeside('Adeline B. Lee'), [2, 0])
  t.strictSame(await idsBeside('Bo Kim'), [0, 2])
})

t.test('an organisation that funds is a funder', async (t) => {
  const { record } = await read(`<associatedParty><organizationName>Bay Fund</organizationName>
    <userId directory="unknown">http://dx.doi.org/10.13039/100000001</userId><role>fundingOrganization</role></associatedParty>`)
  t.match(record.fundingReferences, [
    { funderName: 'Bay Fund', funderIdentifierType: 'Crossref Funder ID' },
  ])
})

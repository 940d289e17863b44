import t from 'tap'
import { converted, emlWith, itemWith, linksOf, TITLE } from '../support/sources.js'

const ORCID = '0009-0009-9999-0019'
const creatorsOf = async (name) =>
  (await converted(itemWith({ 'dc.creator': name }))).record.creators
const emlCreator = async (surName, givenName = '', more = '') =>
  (
    await converted(
      emlWith(
        '',
        `${TITLE}<creator><individualName><givenName>${givenName}</givenName><surName>${surName}</surName></individualName>${more}</creator>`,
      ),
    )
  ).record.creators[0]

t.test('a name with a comma is split only where it is a person’s', async (t) => {
  for (const name of [
    'Ada Lee, PhD',
    'Ada Lee, III',
    'CSIRO, Hobart',
    'Instytut Botaniki, Kraków',
    'Naturvårdsverket, Stockholm',
    'Lee, Ada ISNI 0000-0001-2146-438X',
    'Ada Lee, M.D.',
    'Comune di Valdim, Puglia',
    'Ada Lee, ed.',
    'Fernwick Pumps, Inc.',
    'Fernwick Pumpen, GmbH',
    'Bombas Fernwick, S.L.',
    'Ministère de la Mer, Brest',
    'Landesamt Küste, Husum',
    'Technische Hochschule, Nordmeer',
    'Istituto del Mare, Bari',
    'Prefeitura de Valdim, Bahia',
    'Northmere, Germany',
    'A. Lee, B. Kim',
  ])
    t.strictSame(await creatorsOf(name), [{ name }], name)
  for (const name of [
    'Null, Chris',
    'Na, Mirae',
    'Lee, N.A.',
    'Lee, S.A.',
    'García López, María José',
    'van der Plas, J.',
    'Park, Jo',
    'Church, Ada',
  ])
    t.match(
      await creatorsOf(name),
      [
        {
          name,
          nameType: 'Personal',
          familyName: name.split(',')[0],
          givenName: name.split(', ')[1],
        },
      ],
      name,
    )
  t.match(await creatorsOf('Lee, Ada, 1901-1980'), [{ familyName: 'Lee', givenName: /^Ada$/ }])
  t.match(await creatorsOf('Lee, Ada; Kim, Jo'), [{ familyName: 'Lee' }, { familyName: 'Kim' }])
  t.strictSame(await creatorsOf('Unknown'), [{ name: '(:unkn)' }])
})

t.test('an ORCID iD leaves the name that it is joined to, and an ISNI is never one', async (t) => {
  for (const name of [
    `Lee, Ada (${ORCID})`,
    `Lee, Ada; https://orcid.org/${ORCID}`,
    `Lee, Ada [ORCID: ${ORCID}]`,
  ])
    t.match(
      await creatorsOf(name),
      [{ name: 'Lee, Ada', nameIdentifiers: [{ nameIdentifier: `https://orcid.org/${ORCID}` }] }],
      name,
    )
  for (const authority of [
    '0000 0009 9991 2347',
    '0000000999912347',
    '0000-0009-9991-2347',
    'isni:0000000999912347',
    `https://viaf.org/${ORCID}`,
  ])
    t.notMatch(
      JSON.stringify(await creatorsOf({ value: 'Lee, Ada', authority })),
      /orcid/i,
      authority,
    )
  t.notMatch(
    JSON.stringify(
      await emlCreator(
        'Lee',
        'Ada',
        '<userId directory="https://orcid.org">https://isni.org/isni/0000000999912347</userId>',
      ),
    ),
    /orcid/i,
  )
})

t.test('an organisation in the place of a person is no person', async (t) => {
  for (const [surName, givenName] of [
    ['Muséum de la Baie'],
    ['Universidad de Valdim'],
    ['Naturkundemuseum Nordmeer'],
    ['Herbarium', 'SANT'],
  ])
    t.strictSame(await emlCreator(surName, givenName), {
      name: [givenName, surName].join(' ').trim(),
      nameType: 'Organizational',
    })
  t.strictSame(await emlCreator('Wexcombe', '', '<organizationName>Wexcombe</organizationName>'), {
    name: 'Wexcombe',
    nameType: 'Organizational',
  })
  t.strictSame(await emlCreator('None', 'None', '<organizationName>Bay Lab</organizationName>'), {
    name: 'Bay Lab',
    nameType: 'Organizational',
  })
  t.strictSame(await emlCreator('Null', 'Chris', '<organizationName>N/A</organizationName>'), {
    name: 'Null, Chris',
    nameType: 'Personal',
    givenName: 'Chris',
    familyName: 'Null',
  })
  t.match(await emlCreator('de la Cruz'), { nameType: 'Personal', familyName: 'de la Cruz' })
})

async function fundingOf(text) {
  const sources = [
    itemWith({ 'dc.description.sponsorship': text }),
    emlWith(
      `<project><relatedProject><funding><para>${text}</para></funding></relatedProject></project>`,
    ),
  ]
  const found = []
  for (const source of sources) {
    const { record } = await converted(source)
    found.push(
      [
        ...record.fundingReferences.map((each) =>
          [each.funderName, each.awardNumber ?? []].flat().join(' # '),
        ),
        ...record.descriptions.map(({ description }) => `note: ${description}`),
      ].join(' | '),
    )
  }
  return [...new Set(found)]
}

t.test('funding is split where that is sure, and else kept as a description', async (t) => {
  for (const [text, expected] of [
    ['Tidewater Fund (grant no. TF-2041)', 'Tidewater Fund # TF-2041'],
    ['NSF DEB-1234567 and DEB-7654321', 'NSF # DEB-1234567 | NSF # DEB-7654321'],
    ['Fundación del Mar; Tidewater Trust: 4471', 'Fundación del Mar | Tidewater Trust # 4471'],
    ['DEB 1555641', 'note: Funding: DEB 1555641'],
    ['Gefördert durch die Stiftung Meer', 'note: Gefördert durch die Stiftung Meer'],
    ['Financiado por la Fundación del Mar', 'note: Financiado por la Fundación del Mar'],
    [
      'The Tidewater Trust paid for the boats',
      'note: Funding: The Tidewater Trust paid for the boats',
    ],
    ...[
      'None',
      'Unfunded',
      'No external funding was received.',
      'This research received no specific grant.',
      'Sin financiación',
      'Keine Förderung',
      'Aucun financement',
      'Não recebi financiamento',
    ].map((text) => [text, '']),
  ])
    t.strictSame(await fundingOf(text), [expected], text)
})

t.test('a grant agreement is read in any field that holds one', async (t) => {
  for (const field of ['dc.relation.projectID', 'dc.relation', 'dc.description.sponsorship']) {
    const { record } = await converted(
      itemWith({ [field]: 'info:eu-repo/grantAgreement/FCT/5876/UID%2F04423/PT' }),
    )
    t.match(
      record.fundingReferences,
      [{ funderName: /^Fundação/, awardNumber: 'UID/04423' }],
      field,
    )
    t.strictSame([record.descriptions, record.relatedIdentifiers], [[], []])
  }
})

t.test("EML's files give a size, and its other DOIs and sources give links", async (t) => {
  const file = (entity, size) =>
    `<${entity}><physical><size unit="byte">${size}</size></physical></${entity}>`
  const { record } = await converted(
    emlWith(`<alternateIdentifier>doi:10.5072/elsewhere</alternateIdentifier>
    <methods><methodStep><dataSource><alternateIdentifier>10.5072/source</alternateIdentifier>
    <distribution><online><url>https://example.org/source</url></online></distribution></dataSource></methodStep></methods>
    ${file('dataTable', 1000)}${file('otherEntity', 1000)}`),
  )
  t.strictSame(record.sizes, ['2000 bytes'])
  t.strictSame(linksOf(record), [
    'IsDerivedFrom DOI 10.5072/source',
    'IsIdenticalTo DOI 10.5072/elsewhere',
  ])
})

t.test('the comma after an e-mail address still parts what stands around it', async (t) => {
  t.match(await creatorsOf('Lee <ada@example.org>, Ada'), [{ name: 'Lee, Ada' }])
  t.match(await creatorsOf('Lee, ada@example.org, Ada'), [{ name: 'Lee, Ada' }])
})

t.test('two people, or a body and its place, are not one person', async (t) => {
  for (const name of [
    'Ada Lee, Bo Kim',
    'Suvi Farthingay, Jun Orrelle',
    'Suvi Farthingay, J. Orrelle',
    'Lee A, Kim B',
    'Lee, Ada and Bo Kim',
    'Ada Lee, Ph.D. et al.',
    'Ada Lee, S.J.',
    'Ada Lee, Leiden',
    'Ada De Lee, CARE biotechnician',
    'Ada Lee, ShoreServe',
    'Naturalis, Leiden',
    'Senckenberg, Frankfurt am Main',
    'Fernwick, Zurich.',
    'Marine Harvest, New Zealand',
    'NMBI, Nordmeer',
  ])
    t.strictSame(await creatorsOf(name), [{ name }], name)
  for (const name of [
    'Orrelle Quintanar, Rosa Milagros',
    'Vázquez Quintanar, Xiomara Yolanda',
    'Martín Quintanar, José Luis',
    'van der Plas, Suvi Maaike',
    'Orrelle Farthingay, Suvi K.',
    'Orrelle Farthingay, Suvi',
    'Farthingay, Florence',
    'London, Jack',
    'Orrelle Quintanar, Maria del Mar',
    'WANG, Xiaolin',
    'ROUX, Marie',
  ])
    t.match(
      await creatorsOf(name),
      [{ nameType: 'Personal', familyName: name.split(',')[0] }],
      name,
    )
})

t.test("a student's number leaves the name, and an organisation's number stays", async (t) => {
  for (const name of [
    'Lee, Ada (s1234567)',
    'Lee, Ada, 20190345',
    'Lee, Ada - A0123456X',
    '20190345 Lee, Ada',
    'Lee, Ada, NIM. 14.0102.0034',
    'Lee, Ada [Student ID: 4711-22]',
    'Lee, Ada (Matr.-Nr. 47110)',
    'Lee, Ada, I56/12345/2019',
  ])
    t.match(await creatorsOf(name), [{ name: /^Lee, Ada$/, givenName: /^Ada$/ }], name)
  t.strictSame(await emlCreator('Lee (student no. 1234567)', 'Ada'), await emlCreator('Lee', 'Ada'))
  for (const name of [
    'Lee, Ada, 1901-1980',
    'Lee, Ada (1901-1980)',
    'Shore Laboratory UMR 7309',
    'Tide Project 101004730',
    'Shore Institute, Beijing 100101',
    'Nim, Ada',
  ])
    t.equal((await creatorsOf(name))[0].name, name)
})

t.test('an affiliation or a role beside a name is no part of it', async (t) => {
  t.match(await creatorsOf('Lee, Ada; Universidad de Valdim'), [
    { name: /^Lee, Ada$/, affiliation: [{ name: 'Universidad de Valdim' }] },
  ])
  for (const name of ['Lee, Ada,', 'Lee , Ada'])
    t.match(await creatorsOf(name), [{ name: /^Lee, Ada$/, familyName: 'Lee' }], name)
  const name = 'Marées, Courants et Vagues de la Baie (MCV) ; Institut de la Mer'
  t.strictSame(await creatorsOf(name), [{ name }])
  t.equal((await creatorsOf('Ada Lee , Email: ada@example.org'))[0].name, 'Ada Lee')
  const { record } = await converted({
    'dc.title': 'Tides',
    'dc.contributor': ['Lee, Ada (Author)', 'Kim, Bomin Jun (Editor)', 'Shore Trust (Valdim)'],
  })
  t.strictSame(
    [...record.creators, ...record.contributors.slice(0, -2)].map((party) => [
      party.name,
      party.contributorType,
    ]),
    [
      ['Lee, Ada', undefined],
      ['Kim, Bomin Jun', 'Editor'],
      ['Shore Trust (Valdim)', 'Other'],
    ],
  )
})

t.test("a funder's name holds nothing of the award", async (t) => {
  for (const [text, funders] of [
    ['Bay Science Foundation under Grant # 9910000', [['Bay Science Foundation', '9910000']]],
    ['Bay Council (BC) BC FZT 118', [['Bay Council (BC)', 'FZT 118']]],
    ['Bay Council project numbers CH1, CH1A', []],
    ['Bay Consortium Grant: FY 2012', []],
    ['Bay Council graduate fellowship to AKS.', []],
    ['No project funding described', []],
  ]) {
    const { record } = await converted(itemWith({ 'dc.description.sponsorship': text }))
    t.strictSame(record.fundingReferences.map(Object.values), funders, text)
  }
})

t.test('a country, a body or a title of honour is not split or typed as a person', async (t) => {
  for (const [surName, givenName] of [
    ['Lithuania'],
    ['', 'Lithuania'],
    ['Sri Lanka'],
    ['España'],
    ['Rica', 'Costa'],
    ['Anonymous'],
  ])
    t.notMatch(await emlCreator(surName, givenName), { nameType: 'Personal' }, surName)
  t.match(await emlCreator('Jordan', 'Georgia'), { nameType: 'Personal' })
  for (const name of [
    'Stadtarchiv, Lemgo',
    'Urząd Miasta, Kielce',
    'Wexcombe, s.r.o.',
    'Tobias Quillfeld, OBE',
    'Quillfeld, Dr. med.',
    'Autores, Varios',
  ])
    t.strictSame(await creatorsOf(name), [{ name }], name)
})

t.test('a birthday or an authority key leaves a name', async (t) => {
  for (const name of [
    'Lee, Ada (geb. 12.03.1994)',
    'Lee, Ada, born 12 March 1994',
    'Lee, Ada::rp00012::600',
  ])
    t.match(await creatorsOf(name), [{ name: /^Lee, Ada$/, givenName: 'Ada' }], name)
})

t.test("an ISNI with hyphens, or an iD of ORCID's test site, is no ORCID iD", async (t) => {
  for (const authority of ['0000-0001-2281-955X', `https://sandbox.orcid.org/${ORCID}`])
    t.notOk((await creatorsOf([{ value: 'Lee, Ada', authority }]))[0].nameIdentifiers, authority)
})

t.test('funding that is none, and grant agreements that are loosely written', async (t) => {
  const fundingOf = async (text) => {
    const { record } = await converted(itemWith({ 'dc.description.sponsorship': text }))
    return record.fundingReferences.map(
      ({ funderName, awardNumber }) => `${funderName.slice(0, 8)} ${awardNumber}`,
    )
  }
  for (const text of ['Eigenmittel', 'Aucun financement externe', 'Financiamento próprio', 'Other'])
    t.strictSame(await fundingOf(text), [], text)
  for (const [path, ...expected] of [
    ['FCT/5876/SFRH/BD/999/2013/PT', 'Fundação SFRH/BD/999/2013'],
    ['EC/999001', 'European 999001'],
    ['ES/MINECO/CGL2014-999', 'Minister CGL2014-999'],
    ['Funder/FundingProgram/ProjectID'],
  ])
    t.strictSame(await fundingOf(`info:eu-repo/grantAgreement/${path}`), expected, path)
})

t.test('an address, a phone number or a post after a name stays behind', async (t) => {
  for (const tail of [
    ', Hauptstraße 12, 12345 Valdim',
    ', 12 rue de la Plage, 29200 Valdim',
    ', Calle Mayor 12',
    ', 12 Shore Road, Valdim',
    ' 030 1234567',
    '; Diretora da Revista Litoral',
  ])
    t.match(await creatorsOf(`Lee, Ada${tail}`), [{ name: /^Lee, Ada$/ }], tail)
  for (const name of ['Expedition 12, Leg 3', 'Via Campesina', 'Station 0412'])
    t.match(await creatorsOf(name), [{ name }], name)
})

t.test('an ORCID iD or a number leaves a name that is given in parts', async (t) => {
  const named = {
    name: /^Lee, Ada$/,
    nameIdentifiers: [{ nameIdentifier: `https://orcid.org/${ORCID}` }],
  }
  t.match(await emlCreator('Lee', `Ada ${ORCID}`), named)
  t.match(await emlCreator(`Lee (https://orcid.org/${ORCID})`, 'Ada'), named)
  t.equal((await emlCreator('Lee (20417731)', 'Ada')).name, 'Lee, Ada')
  const creator = { '@type': 'Person', familyName: `Lee [${ORCID}]`, givenName: 'Ada' }
  const { record } = await converted({
    '@context': 'https://schema.org/',
    '@type': 'Dataset',
    name: 'Tides',
    creator,
  })
  t.match(record.creators, [named])
  for (const [directory, id] of [
    ['orcid.org', '0000 0009 9991 2347'],
    ['sandbox.orcid.org', ORCID],
  ]) {
    const userId = `<userId directory="https://${directory}">${id}</userId>`
    t.notOk((await emlCreator('Lee', 'Ada', userId)).nameIdentifiers, directory)
  }
})

t.test("a mistyped ROR ID is no funder's, and a private address is no source", async (t) => {
  const { record } = await converted(
    emlWith(`<methods><methodStep><dataSource><distribution><online><url>http://files.internal/a.csv</url></online></distribution></dataSource></methodStep></methods>
      <project><award><funderName>Bay Fund</funderName><funderIdentifier>https://ror.org/000000001</funderIdentifier></award></project>`),
  )
  t.strictSame(record.fundingReferences, [{ funderName: 'Bay Fund' }])
  t.strictSame(linksOf(record), [])
})

t.test('a body and its country are not split as a person', async (t) => {
  for (const name of [
    'Red Cross, Kenya',
    'Save Wetlands, India',
    'Fernwick, Rwanda',
    'Oxfam, Mali',
  ])
    t.strictSame(await creatorsOf(name), [{ name }], name)
  for (const name of ['Lee, Kenya', 'García López, Israel', 'Van Fernwick, Jordan'])
    t.match(
      await creatorsOf(name),
      [{ nameType: 'Personal', givenName: name.split(', ')[1] }],
      name,
    )
})

t.test("a footnote's number is no part of an affiliation", async (t) => {
  t.match(await creatorsOf('Lee, Ada; 1University of Valdim'), [
    { familyName: 'Lee', affiliation: [{ name: /^University of Valdim$/ }] },
  ])
})

t.test('a postcode is no award', async (t) => {
  for (const [text, award] of [
    ['Bay Foundation, Salem, OR 97301'],
    ['Bay Foundation, Salem, Oregon 97301-1234'],
    ['Bay Council, Canberra ACT 2601'],
    ['Bay Stiftung, Bonn, D-53175'],
    ['Bay Foundation Tokyo 102-0083'],
    ['Bay Foundation, Salem, grant 97301', '97301'],
    ['Bay Foundation, Salem (97301)', '97301'],
    ['Bay Foundation, 97301', '97301'],
    ['Bay Foundation of China 100085', '100085'],
  ]) {
    const { record } = await converted(itemWith({ 'dc.description.sponsorship': text }))
    t.equal(record.fundingReferences[0]?.awardNumber, award, text)
  }
})

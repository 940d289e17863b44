import t from 'tap'
import { converted, emlWith, itemWith } from '../support/sources.js'

const CC = 'https://creativecommons.org/licenses'
const rightsOf = async (fields) => (await converted(itemWith(fields))).record.rightsList

/** What Dublin Core and EML make of a statement: its identifier, else its address. */
async function licencesIn(statement) {
  const { record } = await converted(
    emlWith(`<intellectualRights><para>${statement}</para></intellectualRights>`),
  )
  const entries = [...(await rightsOf({ 'dc.rights': statement })), ...record.rightsList]
  return [...new Set(entries.map((entry) => entry.rightsIdentifier ?? entry.rightsUri))]
}

t.test('a licence keeps every term, in any language and order', async (t) => {
  for (const [statement, id] of [
    [
      'Creative Commons Namensnennung - Nicht kommerziell - Keine Bearbeitungen 4.0 International',
      'CC-BY-NC-ND-4.0',
    ],
    ['Atribución-NoComercial-CompartirIgual 4.0 Internacional', 'CC-BY-NC-SA-4.0'],
    ['Licença Creative Commons Atribuição-NãoComercial-SemDerivações 4.0', 'CC-BY-NC-ND-4.0'],
    ['Creative Commons Attribuzione - Non opere derivate 4.0', 'CC-BY-ND-4.0'],
    ['Attribution - Pas d’Utilisation Commerciale 4.0 International', 'CC-BY-NC-4.0'],
    ['Naamsvermelding-GelijkDelen 4.0 Internationaal', 'CC-BY-SA-4.0'],
    ['Creative Commons Attribution No Derivatives 3.0 Unported', 'CC-BY-ND-3.0'],
    ['CC-BY 4.0 (NonCommercial)', 'CC-BY-NC-4.0'],
    ['CC BY 4.0; ND', 'CC-BY-ND-4.0'],
    ['CC-BY 4.0\u2010NC', 'CC-BY-NC-4.0'],
    ['Dieses Werk steht unter der Lizenz CC BY 4.0', 'CC-BY-4.0'],
    ['Esta obra está bajo una licencia CC BY 4.0', 'CC-BY-4.0'],
    [`This work is under Creative Commons. To view a copy, visit ${CC}/by/4.0/`, 'CC-BY-4.0'],
    ['cc_by_nd_nc_4.0', 'CC-BY-NC-ND-4.0'],
    ['CC BY-NC-SA 3.0 IGO', 'CC-BY-NC-SA-3.0-IGO'],
    ['cc-by-sa-2.0-uk', 'CC-BY-SA-2.0-UK'],
    ['© 2020 Ada Lee. Please cite us. Released under CC BY-SA 4.0.', 'CC-BY-SA-4.0'],
    [
      `Distributed under the Creative Commons Attribution License (${CC}/by/2.0), which permits any use.`,
      'CC-BY-2.0',
    ],
    [`${CC}/by/4.0/deed.de`, 'CC-BY-4.0'],
    [`${CC}/by/2.5/scotland/`, `${CC}/by/2.5/scotland/`],
    ['The software is released under the MIT License.', 'MIT'],
  ])
    t.strictSame(await licencesIn(statement), [id], statement)
})

t.test(
  'a licence that is not given exactly, and to the whole work, has no identifier or address',
  async (t) => {
    for (const statement of [
      'Creative Commons Attribution Некоммерческая 4.0',
      'CC BY 4.0 – некоммерческое использование',
      'Creative Commons Attribution - Ei muokkauksia 4.0',
      'Attribution 3.0 España',
      'CC BY 4.0, for non-commercial use only',
      'CC BY 4.0. Commercial use is not permitted.',
      `CC BY-NC 4.0 (${CC}/by/4.0/)`,
      `CC BY 3.0 (${CC}/by/4.0/)`,
      'CC BY 4.0 or CC BY-SA 4.0',
      'CC0 or GPL',
      'Figure 3 is licensed under CC BY 4.0.',
      'The metadata are under CC0.',
      'CC BY 4.0 applies to the abstract.',
      'CC BY 4.0, except the photographs.',
      'Licensed under CC BY 4.0. The maps are copyright of the Survey.',
      `Alle Rechte vorbehalten. Titelbild: ${CC}/by/4.0/`,
      `Tous droits réservés, sauf la carte (${CC}/by/4.0/)`,
      `Solo las figuras tienen licencia ${CC}/by/4.0/`,
      `The data aren't available under ${CC}/by/4.0/`,
      'It will be released under CC0 after the embargo.',
      'Adapted from a survey under CC BY 4.0.',
      'Fair',
      `Kuvat: Creative Commons. To view a copy, visit ${CC}/by/4.0/`,
      'Text: CC BY 4.0. Data: on request.',
      'The software is MIT License. The data may not be redistributed.',
      'Documentation is licensed under CC BY 4.0',
      'Background layer © OpenStreetMap contributors, ODbL',
      'Elevation data from Kartverket (CC BY 4.0)',
      'Kuvat: CC BY 4.0',
      'Ikke lisensiert under CC BY 4.0',
      'Nie jest objęty licencją CC BY 4.0',
      'Не распространяется по лицензии CC BY 4.0',
      '图片采用 CC BY 4.0',
      'CC BY 4.0. Keine kommerzielle Verwendung.',
      'CC BY 4.0. Usage commercial interdit.',
      'CC BY 4.0. Prohibido su uso comercial.',
      'CC0. You must obtain written permission before use.',
      'Embargoed to 2030, then CC BY 4.0',
      'CC0 1.0 + BY',
      'MIT License with Commons Clause',
      'Modified MIT License',
      'Served by Apache 2.0',
      'Derivative works must be licensed under CC0.',
      'Sin licencia CC BY 4.0',
      'Non-CC0',
      'CC BY 3.0 AT',
      'CC BY 3.0, Spain',
      'Creative Commons Attribution 4.0 Nevyužívejte komerčně',
      'Contains data licensed under CC BY 4.0',
      'The accompanying software is under CC0.',
    ])
      t.strictSame(await licencesIn(statement), [undefined], statement)
  },
)

t.test('a licence that is given by name and by address is sent once', async (t) => {
  for (const name of [
    'Attribution-NonCommercial 3.0 Germany',
    'Creative Commons Attribution-Noncommercial',
  ]) {
    const rights = await rightsOf({ 'dc.rights': [name, `${CC}/by-nc/3.0/de/`] })
    t.match(rights, [
      { rights: name, rightsUri: `${CC}/by-nc/3.0/de/`, rightsIdentifier: 'CC-BY-NC-3.0-DE' },
    ])
    t.equal(rights.length, 1)
  }
  const { record } = await converted(
    emlWith(`<intellectualRights>Under ${CC}/by/4.0/legalcode. Please tell us.</intellectualRights>
    <licensed><licenseName>Creative Commons Attribution 4.0 International</licenseName><url>https://spdx.org/licenses/CC-BY-4.0.html</url></licensed>`),
  )
  t.match(record.rightsList, [{ rights: /Please tell us/, rightsUri: `${CC}/by/4.0/legalcode` }])
  t.equal(record.rightsList.length, 1)
})

t.test('of two licences that disagree, neither is sent as that of the work', async (t) => {
  const { record, notices } = await converted(
    itemWith({ 'dc.rights': 'CC BY-ND 4.0', 'dc.rights.uri': `${CC}/by/4.0/` }),
  )
  t.notOk(record.rightsList.some((entry) => entry.rightsIdentifier || entry.rightsUri))
  t.match(notices, [{ code: 'different-licences' }])
  const eml = await converted(
    emlWith(`<licensed><licenseName>CC BY-NC 4.0</licenseName><url>${CC}/by/4.0/</url></licensed>`),
  )
  t.strictSame(eml.record.rightsList, [{ rights: `CC BY-NC 4.0, ${CC}/by/4.0/` }])
})

t.test('a licence is not sent where the field beside it speaks against it', async (t) => {
  const idsBeside = async (statement) =>
    (await rightsOf({ 'dc.rights': [statement, `${CC}/by/4.0/`] })).flatMap(
      (entry) => entry.rightsIdentifier ?? [],
    )
  for (const statement of [
    'All rights reserved',
    'Figures only',
    'Non-commercial use only',
    'Attribution-NonCommercial-NoDerivs',
    'Metadata: CC BY 4.0',
  ])
    t.strictSame(await idsBeside(statement), [], statement)
  for (const statement of ['© Ada Lee', 'All rights reserved, unless otherwise indicated'])
    t.strictSame(await idsBeside(statement), ['CC-BY-4.0'], statement)
})

t.test('an address on another site names no licence', async (t) => {
  for (const host of ['notcreativecommons.org', 'example.org/?u=creativecommons.org'])
    t.notOk(
      (await rightsOf({ 'dc.rights': `https://${host}/licenses/by/4.0/` }))[0].rightsIdentifier,
      host,
    )
})

t.test('access rights get the address that OpenAIRE reads', async (t) => {
  for (const [value, term] of [
    ['openAccess', 'openAccess'],
    ['Acesso Aberto', 'openAccess'],
    ['http://purl.org/coar/access_right/c_16ec', 'restrictedAccess'],
    ['metadata.only', 'closedAccess'],
  ])
    t.match(
      await rightsOf({ 'dcterms.accessRights': value }),
      [{ rightsUri: `info:eu-repo/semantics/${term}` }],
      value,
    )
})

t.test("a country's version, a doubled address and added restrictions", async (t) => {
  const address = 'https://creativecommons.org/licenses/by/3.0/'
  for (const [statement, id] of [
    ['Licensed under Creative Commons Attribution 3.0 Australia (see our site).', 'CC-BY-3.0-AU'],
    ['Creative Commons Attribution 3.0 Australia and New Zealand', undefined],
    [`This work is licensed under ${address}${address}`, 'CC-BY-3.0'],
    ['Released under CC0 1.0, subject to the following restrictions: ask first.', undefined],
  ]) {
    const { record } = await converted(itemWith({ 'dc.rights': statement }))
    t.equal(record.rightsList[0].rightsIdentifier, id, statement)
  }
})

t.test('an exception or a restriction counts in any language, and after the licence', async (t) => {
  for (const statement of [
    'Dieses Werk steht unter CC BY 4.0. Die Abbildungen sind urheberrechtlich geschützt.',
    'The text is licensed under CC BY 4.0; images remain the property of their owners.',
    'Esta obra está bajo una licencia CC BY 4.0, con exclusión de las imágenes.',
    'Dit werk valt onder CC BY 4.0, met uitzondering van de foto’s.',
    'Dette verk er lisensiert under CC BY 4.0, unntatt bilder.',
    'This thesis reproduces a paper published under CC BY 4.0',
    'This dataset was built using street data, available under the Open Database License',
    'Cette thèse contient un article sous licence CC BY 4.0',
    '© Ada Lee, Titelbild CC BY 2.0',
    'The preface is licensed under CC BY 4.0',
    'CC BY 4.0. Geen commercieel gebruik.',
    'CC BY 4.0. Bearbeitungen sind nicht erlaubt.',
    'CC BY 4.0. Derivative works are not permitted.',
    'CC BY 4.0. Do not redistribute.',
    'Dieses Werk steht ab 2030 unter CC BY 4.0',
    'CC BY 4.0?',
    'CC0. Permission of the station is required before any use.',
  ])
    t.strictSame(await licencesIn(statement), [undefined], statement)
  for (const statement of [
    'This work by Ada Lee is licensed under CC BY 4.0',
    'This data is licensed by Bay Lab under CC BY 4.0. Commercial use is welcome.',
    'Creative Commons Uveďte původ 4.0',
  ])
    t.strictSame(await licencesIn(statement), ['CC-BY-4.0'], statement)
  for (const beside of ['Kaikki oikeudet pidätetään', 'Uveďte původ-Neužívejte komerčně 4.0']) {
    const entries = await rightsOf({ 'dc.rights': [beside, `${CC}/by/4.0/`] })
    t.notOk(
      entries.some(({ rightsIdentifier }) => rightsIdentifier),
      beside,
    )
  }
})

t.test('a placeholder among the paragraphs of a statement is left out', async (t) => {
  const textOf = async (...paragraphs) => {
    const body = paragraphs.map((text) => `<para>${text}</para>`).join('')
    const { record } = await converted(emlWith(`<intellectualRights>${body}</intellectualRights>`))
    return record.rightsList.map(({ rights }) => rights.replace(/\s+/g, ' '))
  }
  t.strictSame(await textOf('None', 'Cite the station.', 'n/a'), ['Cite the station.'])
  t.strictSame(await textOf('None', 'None'), [])
  t.strictSame(await textOf('Restrictions:', 'None'), ['Restrictions: None'])
})

t.test('words that deny or limit a licence keep its address from counting', async (t) => {
  const url = `${CC}/by/4.0/`
  const idsBeside = async (name) => {
    const licensed = `<licensed><licenseName>${name}</licenseName><url>${url}</url></licensed>`
    const dataset = { '@context': 'https://schema.org/', '@type': 'Dataset', name: 'Tides' }
    const sources = [
      itemWith({ 'dc.rights': name, 'dc.rights.uri': url }),
      emlWith(licensed),
      { ...dataset, license: { name, url } },
    ]
    const conversions = await Promise.all(sources.map((source) => converted(source)))
    return conversions.map(({ record }) => record.rightsList.some((each) => each.rightsIdentifier))
  }
  for (const name of [
    'All rights reserved',
    'Attribution-NonCommercial',
    'CC BY 4.0 except the photographs',
    'Only the figures are under CC BY 4.0',
    'Not licensed under CC BY 4.0',
  ])
    t.strictSame(await idsBeside(name), [false, false, false], name)
  for (const name of [
    'Attribution',
    'Except where otherwise noted, this item is under CC BY 4.0',
    'Bu eser CC BY 4.0 ile lisanslanmıştır',
  ])
    t.strictSame(await idsBeside(name), [true, true, true], name)
})

t.test("another version's licence is not the work's", async (t) => {
  for (const [statement, id] of [
    ['The preprint is available under CC BY 4.0'],
    ['The post-print of this article is licensed under CC BY 4.0'],
    ['An earlier version of this paper was published under CC BY 4.0'],
    ['CC BY 4.0 applies to the published version'],
    ['This preprint is available under CC BY 4.0', 'CC-BY-4.0'],
    ['This author accepted manuscript is available under CC BY 4.0', 'CC-BY-4.0'],
    ['The article is available under CC BY 4.0', 'CC-BY-4.0'],
  ])
    t.strictSame(await licencesIn(statement), [id], statement)
})

import t from 'tap'
import { crosswalk, each, text } from 'fastify-doi/crosswalks'
import { readDataCiteRecord } from '#crosswalks/datacite/read-record.js'
import { converted, CREATOR, datesOf, emlWith, itemWith, linksOf } from '../support/sources.js'

const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')
const ours = crosswalk(
  'ours',
  { object: (source) => 'heading' in source },
  {
    titles: each('heading', (field) => ({ title: text(field) })),
  },
)

/** The title that each format makes of the text. */
async function titlesOf(title) {
  const sources = [
    itemWith({ 'dc.title': title }),
    emlWith('', `<title>${escaped(title)}</title>${CREATOR}`),
    { titles: [{ title }] },
    { heading: title },
  ]
  const conversions = await Promise.all(
    sources.map((source) => converted(source, { crosswalks: [ours] })),
  )
  return [...new Set(conversions.map(({ record }) => record.titles[0].title))]
}

const abstractOf = async (abstract) =>
  (await converted(itemWith({ 'dc.description.abstract': abstract }))).record.descriptions[0]
    ?.description

t.test('markup, entities and double encoding leave a title, in every format', async (t) => {
  for (const [written, meant] of [
    ['<I>Fucus</I> &amp;amp; <em class="x">Ulva</em>', 'Fucus & Ulva'],
    ['&lt;i&gt;Fucus&lt;/i&gt; in K&ouml;ln &#8211; &#x3b1;', 'Fucus in Köln – α'],
    [
      '10<sup>-3</sup> m<SUP>2</SUP> of CO<sub>2</sub>, 2<sup>nd</sup> run',
      '10⁻³ m² of CO2, 2nd run',
    ],
    ['x<sup>0.5</sup> and 101<sub>2</sub>', 'x^(0.5) and 101₂'],
    ['10<jats:sup>6</jats:sup> <jats:italic toggle="yes">E. coli</jats:italic>', '10⁶ E. coli'],
    [
      '<mml:math><mml:msup><mml:mn>10</mml:mn><mml:mn>6</mml:mn></mml:msup></mml:math> cells',
      '10⁶ cells',
    ],
    ['10<sup><b class="x">6</b></sup>, 10<span style="vertical-align:super">6</span>', '10⁶, 10⁶'],
    ['<msup><mn>10</mn><mrow><mo>-</mo><mn>6</mn></mrow></msup>', '10⁻⁶'],
    ['<math><mfrac><mn>1</mn><mn>2</mn></mfrac><msqrt><mn>2</mn></msqrt></math>', '(1/2)√(2)'],
    ['<i>At</i> <del>5</del>6<script>run()</script>', 'At 6'],
    [
      '**At** 10~20~30 m, __init__, https://example.org/_x_/',
      'At 10~20~30 m, __init__, https://example.org/_x_/',
    ],
    ['A **long** census', 'A long census'],
    ['MÃ¼ller â€œvoilÃ\u00a0â€\u009d Î¼m', 'Müller “voilà” μm'],
    ['MÃƒÂ¼ller', 'Müller'],
    ['Lee, å¼µ', 'Lee, 張'],
    ['ÐœÐ¾Ñ€Ðµ', 'Море'],
    ['Å‚Ã³dÅº', 'łódź'],
  ])
    t.strictSame(await titlesOf(written), [meant], written)
})

t.test('what is part of a title stays', async (t) => {
  for (const title of [
    'T < 5 and a<b, c>d',
    'The <b> element',
    String.raw`$\alpha_1 * \beta_2 < x^{2}$ and a**2 + b**2`,
    'R&D at AT&T; Q&A',
    'SÃO PAULO, “IRMÃ”, Ångström, 5 Å²',
    'Der „Fuß“ und “Spaß”…',
    'Nejnižší a vyšší, POUŽÍŠ',
    'Au@SiO2 and Fe3O4@C.The rest',
    'ISBN 978-3-16-148410-0, 1990-2010, at +45.123456 -122.123456',
    'Grant no. 203-555-1234',
    'Null results',
    'Missing tides, „též“',
    'biomass_at_site.nc',
    'Au@Ag.core, ZnO@ZIF-8.CO and image@2x.png',
    'ftp://anonymous@ftp.example.org/pub',
    'Growth ring 1850 1900 1950, call number 599.789 1234',
    'Easting +512345678 m, accession 234-567-8901',
    '3 Å±0.1, where <p> is momentum',
    'None of the above',
    'Unknown',
    'Na',
    '?!',
  ])
    t.strictSame(await titlesOf(title), [title], title)
})

t.test('placeholders are absent, in several languages', async (t) => {
  const fillers = [
    'n/a',
    'N.A.',
    'NA',
    '#N/A',
    'NULL',
    'none',
    '(None)',
    'Not Available.',
    'unknown',
    '--',
    '?',
    'TBD',
    'missing',
    'No description of geographic coverage provided',
    'keine Angabe',
    'non renseigné',
    'No aplica',
    'Não informado',
    'n.v.t.',
  ]
  const kept = ['Na', 'Nan', 'None-such Bay', 'C', '0', '雪', 'Null hypothesis']
  const { record, notices } = await converted(
    itemWith({
      'dc.subject': [...fillers, ...kept],
      'dc.coverage.spatial': fillers,
      'dc.contributor': fillers,
    }),
  )
  t.strictSame(
    record.subjects.map(({ subject }) => subject),
    kept,
  )
  t.strictSame([record.geoLocations, record.contributors.length], [[], 2])
  t.strictSame([...new Set(notices.map(({ code }) => code))], ['placeholder'])
})

t.test('e-mail addresses and phone numbers are taken out of all free text', async (t) => {
  for (const phone of [
    '+49 (0)30 1234567',
    '+33140790000',
    '(555) 210-0199',
    '555-210-0199',
    '+44 20 7946 0000',
  ])
    t.equal(
      await abstractOf(`Ask on ${phone}. Thanks`),
      'Ask on [phone number removed]. Thanks',
      phone,
    )
  for (const label of ['Tel.: ', 'Telefon ', 'téléphone : ', 'Fax '])
    t.equal(await abstractOf(`${label}030 123 4567`), `${label}[phone number removed]`, label)
  const address = 'Ask zoë.lee@example.org or lee [at] example [dot] org'
  const fields = [
    'title',
    'subject',
    'rights',
    'coverage.spatial',
    'description',
    'description.sponsorship',
  ]
  const { xml } = await converted(
    itemWith(Object.fromEntries(fields.map((name) => [`dc.${name}`, address]))),
  )
  t.notMatch(xml, /lee@|lee \[/)
  t.equal(xml.match(/Ask \[e-mail address removed\] or \[e-mail address removed\]/g).length, 6)
})

t.test('contact details are taken out in other spellings and languages', async (t) => {
  for (const address of [
    'ada at example dot org',
    'ada @ example.org',
    'ada{at}example{dot}org',
    'ada＠example.org',
    'ada(a)example.fi',
    'ada_at_example.org',
    'ada[arroba]example.es',
    '{ada, bo}@example.org',
    'ADA@EXAMPLE.CH',
    'Li@Example.org',
  ])
    t.equal(await abstractOf(`Ask: ${address}`), 'Ask: [e-mail address removed]', address)
  for (const phone of [
    'Tel. 030 / 12 34 56 78',
    'Telefonnummer: 08-123 456 78',
    'Тел.: 8 (495) 123-45-67',
    '电话:010-12345678',
    'Contact Ada on 020 7946 0958',
    'Phone: 020 7946 0958 or 020 7946 0959',
    'Mob. 07700 900123',
    '805–555–0123',
    '+1-805-555-0123 805-555-0124',
  ])
    t.notMatch(await abstractOf(phone), /\d/, phone)
})

t.test('names, identifiers and notes on the deposit carry no contact details', async (t) => {
  const { record } = await converted(
    itemWith({
      'dc.creator': ['Lee, Ada, tel. 020 7946 0958', 'Kim, Bo (+44 20 7946 0958)'],
      'dc.identifier.other': 'ada@example.org',
      'dc.description': 'Enviado por Ada Lee em 2019-03-04 No. of bitstreams: 1',
    }),
  )
  t.strictSame(
    [record.creators.map(({ name }) => name), record.alternateIdentifiers, record.descriptions],
    [['Lee, Ada', 'Kim, Bo'], [], []],
  )
})

t.test('Markdown and HTML become plain paragraphs', async (t) => {
  t.equal(
    await abstractOf('## Aim\nSee [the atlas](https://example.org/a) of *Ulva*.\n* one\n* two'),
    'Aim\n\nSee the atlas (https://example.org/a) of Ulva.\n\none\n\ntwo',
  )
  t.equal(
    await abstractOf('<!-- x --><style>p{}</style><p>One<p>Two<br>Three'),
    'One\n\nTwo\n\nThree',
  )
  t.equal(await abstractOf('Lows:\n- 5 °C\n- 3 °C'), 'Lows:\n\n- 5 °C\n\n- 3 °C')
  t.equal(await abstractOf('It fell to\n- 5 degrees'), 'It fell to - 5 degrees')
  const { record } = await converted(
    emlWith(
      '<abstract><markdown>10^6^ _Ulva_ in `plot_a`, H~2~O</markdown></abstract>',
      `<title>m<superscript>-2</superscript></title>${CREATOR}`,
    ),
  )
  t.strictSame(
    [record.titles[0].title, record.descriptions[0].description],
    ['m⁻²', '10⁶ Ulva in plot_a, H2O'],
  )
})

t.test('what DataCite would drop is written so that it survives', async (t) => {
  t.equal(
    await abstractOf('If p<q, see <https://example.org/a>; T <5'),
    'If p< q, see https://example.org/a; T <5',
  )
  const { record } = await converted({
    titles: [{ title: 'Tides' }],
    dates: ['2019/', '/2020', '2021-03-04T10:15Z'].map((date) => ({ date, dateType: 'Collected' })),
    alternateIdentifiers: [
      { alternateIdentifier: 'doi:10.5072/Other', alternateIdentifierType: 'doi' },
    ],
  })
  t.strictSame(datesOf(record), [
    'Collected 2019',
    'Collected 2020',
    'Collected 2021-03-04T10:15:00Z',
  ])
  t.match(record.dates, [
    { dateInformation: /no stated end/ },
    { dateInformation: /no stated start/ },
  ])
  t.strictSame(
    [record.alternateIdentifiers, linksOf(record)],
    [[], ['IsIdenticalTo DOI 10.5072/other']],
  )
})

t.test("a registrar's record is read back as it is, and not cleaned", async (t) => {
  const record =
    await readDataCiteRecord(`<resource><titles><title>&lt;i>MÃ¼ller&lt;/i> a@example.org</title></titles>
    <subjects><subject>n/a</subject></subjects><dates><date dateType="Valid">2019/</date></dates></resource>`)
  t.strictSame(
    [record.titles, record.subjects, datesOf(record)],
    [[{ title: '<i>MÃ¼ller</i> a@example.org' }], [{ subject: 'n/a' }], ['Valid 2019/']],
  )
})

t.test('English is not claimed for text in another language', async (t) => {
  const langOf = async (root, body, title = 'Marées') => {
    const source = emlWith(body, `<title>${title}</title>${CREATOR}`).replace(
      '<eml:eml ',
      `<eml:eml ${root} `,
    )
    return (await converted(source)).record.titles[0].lang
  }
  t.equal(await langOf('xml:lang="eng" system="http://gbif.org"', ''), undefined)
  t.equal(await langOf('xml:lang="en"', '<language>FRENCH</language>'), undefined)
  t.equal(await langOf('xml:lang="en"', '', 'Flore de la baie et des dunes'), undefined)
  t.equal(await langOf('xml:lang="fra" system="http://gbif.org"', ''), 'fr')
  t.equal(await langOf('xml:lang="en"', '', 'Birds of Rio de la Plata'), 'en')
})

t.test('a notice says whether it casts doubt on the citation', async (t) => {
  const noticesOf = async (fields) => {
    const { notices, warnings } = await converted(itemWith(fields), { year: undefined })
    t.strictSame(
      notices.map(({ message }) => message),
      warnings,
    )
    return notices.map(
      ({ code, severity, citation }) => `${code} ${severity}${citation ? ' citation' : ''}`,
    )
  }
  const dated = { 'dc.date.issued': '2019' }
  t.strictSame(await noticesOf(dated), [])
  t.strictSame(await noticesOf({}), ['year-guessed warning citation'])
  t.strictSame(await noticesOf({ ...dated, 'dc.title': 'KÃ¶ln' }), [
    'double-encoding warning citation',
  ])
  t.strictSame(await noticesOf({ ...dated, 'dc.subject': 'KÃ¶ln' }), ['double-encoding warning'])
  t.strictSame(await noticesOf({ ...dated, 'dc.title': 'n/a' }), [
    'placeholder info citation',
    'no-title error citation',
  ])
  t.strictSame(await noticesOf({ ...dated, 'dc.type': 'Hologram' }), [
    'unknown-type warning citation',
  ])
  t.strictSame(await noticesOf({ ...dated, 'dc.date.created': 'has no title' }), [
    'bad-date warning',
  ])
})

t.test('a signed quantity is no phone number', async (t) => {
  for (const text of [
    'offset +1 234 567 890',
    'It rose by +1234567890',
    'A shift of +12 345 678 901',
    'Tuned to +433 920 000 Hz',
    'Balance: +34 912 345 678',
  ])
    t.equal(await abstractOf(text), text)
  for (const phone of ['+34 912 345 678', '+351 912 345 678', '+1 805 555 0123'])
    t.equal(await abstractOf(`Ada, ${phone}`), 'Ada, [phone number removed]', phone)
})

t.test('tags that a text is about stay, and those that format it go', async (t) => {
  for (const title of [
    'Use <b> and </b> for bold',
    'The <em>…</em> element',
    'On the <i></i> and <b></b> tags',
    'Why <sup>, </sup> and <sub> tags break',
    'Les balises <p> et </p>',
    'HTML such as <b>bold</b> in titles',
    'The <title>Tides</title> element in XML',
  ])
    t.strictSame(await titlesOf(title), [title], title)
  for (const [written, meant] of [
    ['<p>The <b> and </b> tags in <i>Fucus</i></p>', 'The <b> and </b> tags in Fucus'],
    ['<p>In HTML, &lt;b&gt;x&lt;/b&gt; is bold</p>', 'In HTML, <b>x</b> is bold'],
    ['<i>Alu</i> elements and a <i>His</i> tag', 'Alu elements and a His tag'],
    [
      '<p> Elements of <i>Fucus</i><i> and </i>trace elements </p>',
      'Elements of Fucus and trace elements',
    ],
    ['Tags of <i>Fucus</i>, <i>Ulva</i> elements', 'Tags of Fucus, Ulva elements'],
    ['<p>Fish <i>and</i> tags</p>', 'Fish and tags'],
  ])
    t.strictSame(await titlesOf(written), [meant], written)
})

t.test("a form's sentence for an empty field is absent", async (t) => {
  for (const text of [
    'No surname for contact provided',
    'No organization name for contact provided',
    'No project personnel surname provided',
    'No project organization name provided',
    'No statement of intellectual rights provided',
    'See title',
  ])
    t.equal(await abstractOf(text), undefined, text)
  for (const text of ['No new species described', 'No food provided'])
    t.equal(await abstractOf(text), text)
})

t.test('private numbers and hidden text leave a description, and other numbers stay', async (t) => {
  for (const [written, sent = written] of [
    ['By Ada Lee (student ID s2041773), 2020', 'By Ada Lee (student ID [number removed]), 2020'],
    ['Matrikelnummer: 20417731', 'Matrikelnummer: [number removed]'],
    ['Telemóvel: 912 345 678', 'Telemóvel: [phone number removed]'],
    ['Ada Lee, 0044 20 7946 0123', 'Ada Lee, [phone number removed]'],
    ['Tides <span style="display:none">draft</span>rise', 'Tides rise'],
    ['10<span class="sup">6</span> cells', '10⁶ cells'],
    ['Sample number 20417731, roll 2041773, GSM 1234567'],
  ])
    t.equal(await abstractOf(written), sent)
})

t.test('a DOI is sent without what follows it', async (t) => {
  const linksIn = async (text) =>
    linksOf((await converted(itemWith({ 'dc.relation': text }))).record)
  const [first, second] = ['a.88', 'a.89'].map((suffix) => `References DOI 10.99999/${suffix}`)
  for (const text of [
    'See https://journal.example.org/doi/10.99999/a.88/full for more',
    'See https://journal.example.org/pdf/10.99999/a.88.pdf',
    '[10.99999/a.88](https://doi.org/10.99999/a.88)',
    '„10.99999/a.88“',
    '10.99999/a.88|Paper',
    'DOI 10.99999/a.88.Epub 2020',
  ])
    t.strictSame(await linksIn(text), [first], text)
  t.strictSame(await linksIn('doi:10.99999/a.88;10.99999/a.89'), [first, second])
  t.strictSame(await linksIn('10.99999/XXXXX'), [])
})

t.test("a password, a file's path or a student's number is no identifier", async (t) => {
  const { record, warnings } = await converted(
    itemWith({
      'dc.identifier.other': ['Student ID 20417731', 'C:\\Users\\ada\\thesis.pdf', 'TR 20417731'],
      'dc.relation': 'https://ada:secret@example.org/a',
    }),
  )
  t.strictSame(
    record.alternateIdentifiers.map((each) => each.alternateIdentifier),
    ['TR 20417731'],
  )
  t.strictSame(linksOf(record), [])
  t.notMatch(warnings.join(), /secret|20417731|Users/)
})

t.test('a date that cannot have come yet is left out, in every format', async (t) => {
  for (const date of ['2562-03-04', '9999', '0001-01-01']) {
    const { record, notices } = await converted(emlWith(`<pubDate>${date}</pubDate>`))
    t.strictSame(datesOf(record), [], date)
    t.ok(notices.some(({ code }) => code === 'bad-date'))
  }
  const dates = ['Issued', 'Available', 'Coverage'].map((dateType) => ({ date: '2100', dateType }))
  const { record } = await converted({ titles: [{ title: 'Tides' }], dates })
  t.strictSame(datesOf(record), ['Available 2100', 'Coverage 2100'])
})

t.test('a limit, a decade or a year of another era is no year of publication', async (t) => {
  for (const date of ['después de 1983', 'pre-1983', 'années 1980', '1900 BC', '1435 AH']) {
    const { record, notices } = await converted(itemWith({ 'dc.date.issued': date }))
    t.equal(record.publicationYear, 2015, date)
    t.ok(notices.some(({ code }) => code === 'bad-date'))
  }
})

t.test('an address with a plain "at" is taken out, and a site’s name stays', async (t) => {
  for (const [before, address] of [
    ['', 'ada at example.org'],
    ['Ask ', 'ada.lee at mail.example.ac.uk'],
    ['Ask ', 'a.lee at example.org'],
    ['E-mail: ', 'tides42 at example.de'],
    ['Ask ', 'tides AT example.org'],
  ])
    t.equal(
      await abstractOf(`Tides. ${before}${address}.`),
      `Tides. ${before}[e-mail address removed].`,
    )
  for (const text of [
    'available at example.org',
    'Contact us at example.org',
    'Contact: staff at example.org',
    'Contact Ada at example.org',
    'see counts.csv at example.org',
    'the tide_tables at example.org',
    'modern art at example.org',
    'ada at example.org/people',
    'ada at www.example.org',
  ])
    t.equal(await abstractOf(`Tides – ${text}.`), `Tides – ${text}.`)
})

import { CREATOR, emlWith, times, TITLE } from '../support/sources.js'

const attribute = (table, n) => `
  <attribute id="t${table}.a${n}">
    <attributeName>depth_${n}</attributeName>
    <attributeDefinition>Depth below the surface at 20 °C, by sensor ${n}</attributeDefinition>
    <storageType>float</storageType>
    <measurementScale><ratio>
      <unit><standardUnit>meter</standardUnit></unit>
      <numericDomain><numberType>real</numberType></numericDomain>
    </ratio></measurementScale>
    <missingValueCode><code>NA</code><codeExplanation>Not measured</codeExplanation></missingValueCode>
  </attribute>`

const repeated = (count, make) => times(count, make).join('')

/** An EML document of this many megabytes, nearly all of them attribute lists. */
export function emlOfSize(megabytes) {
  const [start, end] = emlWith('<pubDate>2020</pubDate>@').split('@')
  const parts = [Buffer.from(start)]
  for (let size = 0, n = 0; size < megabytes * 2 ** 20; size += parts.at(-1).length, n++) {
    const attributes = repeated(50, (index) => attribute(n, index))
    parts.push(
      Buffer.from(
        `<dataTable><entityName>t${n}</entityName><attributeList>${attributes}</attributeList></dataTable>`,
      ),
    )
  }
  return Buffer.concat([...parts, Buffer.from(end)])
}

/** An EML document whose creators each refer to a party that comes later. */
export function emlWithReferences(count) {
  const creators = repeated(count, (n) => `<creator><references>p${n}</references></creator>\n`)
  const contacts = repeated(
    count,
    (n) =>
      `<contact id="p${n}"><individualName><givenName>Ada</givenName><surName>Lee ${n}</surName></individualName></contact>\n`,
  )
  return Buffer.from(emlWith(contacts, TITLE + CREATOR + creators))
}

import type { Answer } from '../api.js'
import { type Call, refuse } from './call.js'

const PAGE_SIZE = 100

/** OAI-PMH's `ListIdentifiers`, as of the last import. */
export function listIdentifiers(call: Call): Answer {
  const { content, query } = call
  if (!content.setup.oai) refuse(call, 404)
  if (query.get('verb') !== 'ListIdentifiers')
    return document('<error code="badVerb">Illegal verb</error>')
  const token = query.get('resumptionToken')?.split('/')
  const [format, from] = token ?? [query.get('metadataPrefix'), query.get('from')]
  if (format !== 'oai_dc' || (from && !/^\d{4}-\d\d-\d\d(?:T\d\d:\d\d:\d\dZ)?$/.test(from)))
    return document('<error code="badArgument">Invalid argument</error>')

  const records = content.oai.filter(({ datestamp }) => !from || datestamp >= Date.parse(from))
  if (records.length === 0)
    return document('<error code="noRecordsMatch">No matches for the query</error>')
  const start = Number(token?.[4] ?? 0)
  const { hostname } = new URL(content.setup.uiUrl)
  const headers = records.slice(start, start + PAGE_SIZE).map(({ handle, datestamp, deleted }) => {
    const time = `${new Date(datestamp).toISOString().slice(0, 19)}Z`
    return `<header${deleted ? ' status="deleted"' : ''}><identifier>oai:${hostname}:${handle}</identifier><datestamp>${time}</datestamp></header>`
  })
  const next =
    start + PAGE_SIZE < records.length ? `oai_dc/${from ?? ''}///${start + PAGE_SIZE}` : ''
  const resumption = `<resumptionToken completeListSize="${records.length}">${next}</resumptionToken>`
  return document(
    `<ListIdentifiers>${headers.join('')}${next || token ? resumption : ''}</ListIdentifiers>`,
  )
}

function document(content: string): Answer {
  return {
    status: 200,
    headers: { 'content-type': 'text/xml;charset=UTF-8' },
    body: `<?xml version="1.0" encoding="UTF-8"?><?xml-stylesheet type="text/xsl" href="static/style.xsl"?><OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">${content}</OAI-PMH>`,
  }
}

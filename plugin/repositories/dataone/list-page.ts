import { identifierAt, readXmlDocument } from '../../../crosswalks/dataone/document.js'
import { type NodeClient, NodeError } from './client.js'

/** A span of `dateSysMetadataModified` in milliseconds. `to` is outside it; either may be infinite. */
export interface Span {
  from: number
  to: number
}

export interface Entry {
  id: string
  /** NaN where the node gives no usable time. */
  modified: number
}

export interface Page {
  entries: Entry[]
  /** Of the whole span. */
  total: number
  /** When it was asked for, by the slower of the node's clock and ours. */
  at: number
}

export type ReadPage = (span: Span, start: number, count: number) => Promise<Page>

/** Reads single pages of `listObjects`, without replicas. */
export function pageReader(client: NodeClient, token: string | undefined): ReadPage {
  return async ({ from, to }, start, count) => {
    const query = new URLSearchParams({
      ...(Number.isFinite(from) && { fromDate: new Date(from).toISOString() }),
      ...(Number.isFinite(to) && { toDate: new Date(to).toISOString() }),
      replicaStatus: 'false',
      start: String(start),
      count: String(count),
    })
    const now = Date.now()
    try {
      return await client.read({ path: `/object?${query}`, token }, async (document, reply) => ({
        ...(await parsePage(document)),
        at: Math.min(now, Date.parse(String(reply.headers.date)) || now),
      }))
    } catch (error) {
      const name = error instanceof NodeError && error.exception?.name
      if (name !== 'NotAuthorized' && name !== 'InvalidToken') throw error
      throw new NodeError(
        `${(error as NodeError).message} Set doi.dataone.token to a current token that may list objects.`,
      )
    }
  }
}

/** Whether a Metacat has an object or a series. It lists private ones too. */
export async function isListed(
  client: NodeClient,
  id: string,
  token: string | undefined,
): Promise<boolean> {
  const query = new URLSearchParams({ identifier: id, start: '0', count: '1' })
  return (await client.read({ path: `/object?${query}`, token }, parsePage)).total > 0
}

async function parsePage(document: Buffer): Promise<Omit<Page, 'at'>> {
  const root = await readXmlDocument(document, 'objectList', 'a list of objects')
  const { total = '' } = root.attributes
  if (!/^\d+$/.test(total)) throw new Error('the list states no total')
  const entries = root.all('objectInfo').map((info) => {
    const time = info.get('dateSysMetadataModified') ?? ''
    // DataONE's times are UTC unless they say otherwise.
    const modified = Date.parse(/(?:Z|[+-]\d\d:?\d\d)$/.test(time) ? time : `${time}Z`)
    return { id: identifierAt(info, 'identifier') ?? '', modified }
  })
  return { entries, total: Number(total) }
}

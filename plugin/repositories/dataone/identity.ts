import { identifierAt, readXmlDocument } from '../../../crosswalks/dataone/document.js'
import { type NodeClient, NodeError } from './client.js'

const CONFIRMATION_TTL_MS = 60_000

/** Which node this is. Another node would say, quite honestly, that every object is not found. */
export class NodeIdentity {
  /** Given the first node that answers, resolves to the one that the ledger belongs to. */
  remember: (nodeId: string) => Promise<string> = (nodeId) => Promise.resolve(nodeId)
  private latest: { at: number; nodeId: Promise<string> } | undefined

  constructor(
    private readonly client: NodeClient,
    private expected: string | undefined,
  ) {}

  /** Our node's id. Rejects unless that node has answered within `maxAgeMs`. */
  confirm(maxAgeMs = CONFIRMATION_TTL_MS): Promise<string> {
    const now = performance.now()
    if (this.latest && now - this.latest.at < maxAgeMs) return this.latest.nodeId
    const nodeId = this.fetchNodeId()
    this.latest = { at: now, nodeId }
    nodeId.catch(() => (this.latest = undefined))
    return nodeId
  }

  private async fetchNodeId(): Promise<string> {
    const { client } = this
    const found = await client
      .read({ path: '/node' }, async (document) => {
        const id = identifierAt(
          await readXmlDocument(document, 'node', 'a Member Node'),
          'identifier',
        )
        if (id) return id
        throw new Error('the node states no identifier')
      })
      .catch((error: NodeError) => {
        // Without its exception: a NotFound here says nothing of any object.
        throw new NodeError(error.message)
      })
    this.expected ??= await this.remember(found)
    if (found === this.expected) return found
    throw new NodeError(
      `${client.baseUrl} is the node ${found}, not ${this.expected}, so nothing that it says is believed. Correct doi.nodeUrl; or, if it is the right node, set doi.dataone.nodeId to ${found}.`,
    )
  }
}

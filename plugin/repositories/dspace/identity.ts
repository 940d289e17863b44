import type { Client } from './client.js'
import { SiteError } from './reply.js'
import type { Page } from './resources.js'

const TTL_MS = 10_000

export interface Root {
  /** Without a final slash. */
  uiUrl: string
  serverUrl: string
  name: string
  /** As the server gives it: `DSpace 7.6.5`. */
  release: string
  /** Whether the release is this one or a later one. */
  isAtLeast(this: void, major: number, minor?: number, patch?: number): boolean
}

/** Asks a question again once its answer is older than the caller can accept. */
class Recent<Answer> {
  private latest: { at: number; answer: Promise<Answer> } | undefined

  constructor(private readonly ask: () => Promise<Answer>) {}

  get(maxAgeMs: number): Promise<Answer> {
    const at = performance.now()
    if (this.latest && at - this.latest.at < maxAgeMs) return this.latest.answer
    const answer = this.ask()
    this.latest = { at, answer }
    answer.catch(() => (this.latest = undefined))
    return answer
  }
}

/** Which site answers, and whom it takes us for. A staging copy has the same items. */
export class Identity {
  /** Given the site that answers, resolves to the one that the ledger belongs to. */
  remember: (uiUrl: string) => Promise<string> = (uiUrl) => Promise.resolve(uiUrl)
  private pinned: string | undefined
  private root = new Recent(() => this.readRoot())
  private readonly anonymity = new Recent(() => this.readAnonymity())

  constructor(
    private readonly client: Client,
    private readonly configured: string | undefined,
  ) {}

  /** Rejects unless our site has answered within `maxAgeMs`. */
  confirm(maxAgeMs = TTL_MS): Promise<Root> {
    return this.root.get(maxAgeMs)
  }

  /** Makes the next `confirm` ask the site and `remember` again. */
  forget(): void {
    this.pinned = undefined
    this.root = new Recent(() => this.readRoot())
  }

  /** Rejects if a request without a token sees more than the public does. False: cannot tell. */
  confirmAnonymous(): Promise<boolean> {
    return this.anonymity.get(TTL_MS)
  }

  private async readRoot(): Promise<Root> {
    const { client, configured } = this
    const { json = {} } = await client.read('/api', {
      accept: ({ status, json }) =>
        status === 200 && json?.type === 'root' && URL.canParse(String(json.dspaceUI)),
    })
    const uiUrl = new URL(String(json.dspaceUI)).href.replace(/\/+$/, '')
    if (configured && configured !== uiUrl) throw this.anotherSite(uiUrl, configured)
    this.pinned ??= await this.remember(uiUrl)
    if (this.pinned !== uiUrl) throw this.anotherSite(uiUrl, this.pinned)

    const release = typeof json.dspaceVersion === 'string' ? json.dspaceVersion.slice(0, 100) : ''
    const [major = 7, minor = 0, patch = 0] =
      /\d[\d.]*/.exec(release)?.[0].split('.').map(Number) ?? []
    return {
      ...{ uiUrl, release: release || 'DSpace 7' },
      ...{ serverUrl: String(json.dspaceServer), name: String(json.dspaceName) },
      isAtLeast: (...[a, b = 0, c = 0]) => (major - a || minor - b || patch - c) >= 0,
    }
  }

  private anotherSite(found: string, expected: string): SiteError {
    return new SiteError(
      `${this.client.url} is the DSpace of ${found}, not of ${expected}. It may be a staging copy, so nothing that it says is believed. Correct doi.dspace.url; or, if the site has moved, set doi.dspace.uiUrl to ${found}.`,
    )
  }

  private async readAnonymity(): Promise<boolean> {
    const { client } = this
    const status = await client.json<{ authenticated?: boolean } & Page>('/api/authn/status')
    if (status?.authenticated) {
      throw new SiteError(
        `${client.url} takes a request without a token for a signed-in user, so restricted items would look public. Stop the proxy in front of DSpace from signing this machine in.`,
      )
    }
    if (!status?._links?.specialGroups) return false
    // The count includes groups whose names an anonymous reader may not see.
    const groups = await client.json<Page>('/api/authn/status/specialGroups')
    if (!groups?.page?.totalElements) return true
    throw new SiteError(
      `${client.url} puts this machine in a special group, so its reads are not anonymous and restricted items would look public. Leave its address out of authentication-ip.cfg, or run the plugin elsewhere.`,
    )
  }
}

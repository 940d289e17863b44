import { dataciteMds } from './datacite/mds.js'
import { dataciteRest } from './datacite/rest.js'
import { ezid } from './ezid/client.js'
import { storedUrl, urlWarnings } from './ezid/target.js'
import type { Account, Registrar, RegistrarName, Transport } from './registrar.js'
import { ezidText, lowerScheme } from './stored.js'
import { withUpgrades } from './upgrade.js'

interface Sent {
  url: string | null
  xml: string | null
}

export interface RegistrarProfile {
  productionUrl: string
  /** Requests at a time. */
  concurrency: number
  /** Requests a minute, 0 for none. */
  rateLimit: number
  /** The largest record that still fits a request once it is escaped or encoded. */
  maxXmlBytes: number
  /** Whether `read` can tell a hidden DOI from a published one. */
  reportsHidden: boolean
  /** What `read` gives once this has been sent, but for the layout of the XML. */
  asStored(this: void, sent: Sent): Sent
  /** What an admin should know about a DOI that the registrar holds with this URL and state. */
  warnings(this: void, held: { url: string | null; state: string }): string[]
}

const MIB = 2 ** 20
/** Room for the URL and the rest of a request. */
const ENVELOPE = 16 * 1024

const STILL_FINDABLE =
  "The DOI now leads to EZID's tombstone page, but its record stays findable at DataCite, with its title and creators. Only EZID's staff can have it hidden there."

const DATACITE = {
  asStored: ({ url, xml }: Sent) => ({ url: url && lowerScheme(url), xml }),
  warnings: () => [],
  concurrency: 4,
  // DataCite blocks at 3,000 in five minutes, but asks bulk work to keep to 500.
  rateLimit: 100,
  maxXmlBytes: ((10 * MIB - ENVELOPE) * 3) / 4,
}

export const REGISTRARS: Record<RegistrarName, RegistrarProfile> = {
  ezid: {
    productionUrl: 'https://ezid.cdlib.org',
    concurrency: 4,
    rateLimit: 0,
    // A line break or a percent sign takes three bytes; this allows for one in every eight.
    maxXmlBytes: Math.floor((2 * MIB - ENVELOPE) / 1.25),
    reportsHidden: true,
    asStored: ({ url, xml }) => ({ url: url && storedUrl(url), xml: xml && ezidText(xml) }),
    warnings({ url, state }) {
      if (state === 'hidden' || state === 'withdrawn') return [STILL_FINDABLE]
      return state === 'published' && url ? urlWarnings(url) : []
    },
  },
  'datacite-mds': { ...DATACITE, productionUrl: 'https://mds.datacite.org', reportsHidden: false },
  'datacite-rest': { ...DATACITE, productionUrl: 'https://api.datacite.org', reportsHidden: true },
}

const CLIENTS = { ezid, 'datacite-mds': dataciteMds, 'datacite-rest': dataciteRest }

/** A client holds no state, so making one costs nothing. */
export function createRegistrar(
  name: RegistrarName,
  account: Account,
  transport: Transport,
): Registrar {
  return withUpgrades(CLIENTS[name](account, transport))
}

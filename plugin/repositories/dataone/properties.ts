import type { Parsed, PropertyTable } from '../../core/config/properties.js'
import type { Settings } from '../../core/config/settings.js'
import { Expected, flag, interval, type Parser, text } from '../../core/config/values.js'
import type { Core } from '../../core/feature.js'

const bearerToken: Parser<string> = (value) => {
  if (/^[!-~]+$/.test(value)) return value
  throw new Expected('the token alone, on one line and without the word Bearer')
}

const secureAddress: Parser<string> = (value) => {
  if (/^https:\/\//i.test(value) && URL.canParse(value)) return value
  throw new Expected('an https URL, such as https://cn.dataone.org/cn')
}

const MOST_REREADS = 10

const delays: Parser<number[]> = (value) => {
  const all = value.split(',').map((each) => interval(each.trim()))
  if (all.length <= MOST_REREADS && all.every((each): each is number => !!each)) return all
  throw new Expected(`up to ${MOST_REREADS} times with commas between them, such as 10s,1m,1h`)
}

export const DATAONE_PROPERTIES = {
  dataoneCompanion: {
    key: 'doi.dataone.companion',
    ignores: ['guid.doi.autoPublish'],
    parse: flag,
    default: 'false',
    about:
      "Metacat keeps its own DOI code on, and decides each DOI's state and URL. The plugin only puts the full record in place of Metacat's. Switching it off needs a restart.",
  },
  dataoneRereadAfterMs: {
    key: 'doi.dataone.rereadAfter',
    parse: delays,
    default: '15s,2m,15m,2h',
    needsRestart: true,
    about:
      "In companion mode, how long after an object's change its DOI is read again, in case Metacat's write came late.",
  },
  dataoneNodeId: {
    key: 'doi.dataone.nodeId',
    aliases: ['dataone.nodeId'],
    parse: text,
    needsRestart: true,
    about:
      'The Member Node that must answer at `doi.nodeUrl`, such as `urn:node:KNB`. Unset, it is the one that answers first.',
  },
  dataoneToken: {
    key: 'doi.dataone.token',
    parse: bearerToken,
    secret: true,
    needsRestart: true,
    about:
      'A bearer token for `listObjects`, where the node lists too little without one. Objects are always read anonymously.',
  },
  dataoneCertificates: {
    key: 'doi.dataone.certificates',
    aliases: ['cn.server.publiccert.filename'],
    parse: (value: string) => value.split(/\s*;\s*/).filter(Boolean),
    needsRestart: true,
    about:
      "Files with the certificates that sign DataONE's tokens, separated by semicolons. Whoever sends such a token is signed in.",
  },
  dataoneCnUrl: {
    key: 'doi.dataone.cnUrl',
    parse: secureAddress,
    needsRestart: true,
    about:
      "A Coordinating Node, as in Metacat's `D1Client.CN_URL`. Its key is fetched, and whoever sends a token of its is signed in.",
  },
  dataoneMetacatEnabled: {
    key: 'doi.dataone.metacatEnabled',
    aliases: ['guid.doi.enabled', 'guid.ezid.enabled'],
    parse: flag,
    about:
      "Whether Metacat's own DOI code is on. It changes nothing in Metacat, and only tells `check`.",
  },
} satisfies PropertyTable

export type DataoneSettings = Settings & Parsed<typeof DATAONE_PROPERTIES>
export type DataoneCore = Core<DataoneSettings>

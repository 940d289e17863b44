import type { Parsed, PropertyTable } from '../../core/config/properties.js'
import type { Settings } from '../../core/config/settings.js'
import { Expected, flag, type Parser, text } from '../../core/config/values.js'
import type { Core } from '../../core/feature.js'

const bearerToken: Parser<string> = (value) => {
  if (/^[!-~]+$/.test(value)) return value
  throw new Expected('the token alone, on one line and without the word Bearer')
}

const secureAddress: Parser<string> = (value) => {
  if (/^https:\/\//i.test(value) && URL.canParse(value)) return value
  throw new Expected('an https URL, such as https://cn.dataone.org/cn')
}

export const DATAONE_PROPERTIES = {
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

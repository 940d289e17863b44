import type { Parsed, PropertyTable } from '../../core/config/properties.js'
import type { Settings } from '../../core/config/settings.js'
import * as value from '../../core/config/values.js'

const downloadUrl: value.Parser<string> = (text) => {
  if (/^https?:\/\/\S*<IDENTIFIER>\S*$/i.test(text)) return text
  throw new value.Expected(
    'a URL with <IDENTIFIER> in it, such as https://example.org/downloads/<IDENTIFIER>',
  )
}

export const NEOTOMA_PROPERTIES = {
  neotomaDatabase: {
    key: 'doi.neotoma.database',
    parse: value.databaseAddress,
    secret: true,
    needsRestart: true,
    about:
      "For `doi.repository=neotoma`: Neotoma's database. Unset, it is `doi.database`, shared with the ledger.",
  },
  neotomaSchema: {
    key: 'doi.neotoma.schema',
    parse: value.text,
    needsRestart: true,
    about: "The schema of Neotoma's tables. Unset, the connection's own or `ndb`.",
  },
  neotomaDoiColumn: {
    key: 'doi.neotoma.doiColumn',
    parse: value.text,
    needsRestart: true,
    about:
      'The column of `Datasets` that takes the DOI. Unset, the table `datasetdoi`, else the column `DOI`.',
  },
  neotomaDataUrl: {
    key: 'doi.neotoma.dataUrl',
    parse: downloadUrl,
    needsRestart: true,
    about:
      'Where a dataset is downloaded, with `<IDENTIFIER>` for its id. Landing pages link there.',
  },
} satisfies PropertyTable

export type NeotomaSettings = Settings & Parsed<typeof NEOTOMA_PROPERTIES>

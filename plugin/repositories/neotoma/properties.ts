import type { Parsed, PropertyTable } from '../../core/config/properties.js'
import type { Settings } from '../../core/config/settings.js'
import * as value from '../../core/config/values.js'

const downloadUrl: value.Parser<string> = (text) => {
  if (/^https?:\/\/\S*<IDENTIFIER>\S*$/i.test(text)) return text
  throw new value.Expected(
    'a URL with <IDENTIFIER> in it, such as https://example.org/downloads/<IDENTIFIER>',
  )
}

const typeIds: value.Parser<number[]> = (text) => {
  const ids = /^none$/i.test(text) ? [] : value.list(text)
  if (ids.every((id) => /^\d{1,9}$/.test(id))) return ids.map(Number)
  throw new value.Expected('numbers that are separated by commas, such as 1, or none')
}

const degrees: value.Parser<number> = (text) => {
  if (Number(text) >= 0 && Number(text) <= 90) return Number(text)
  throw new value.Expected('degrees up to 90, such as 0.01')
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
  neotomaExcludedTypes: {
    key: 'doi.neotoma.excludedTypes',
    parse: typeIds,
    needsRestart: true,
    about:
      'The `datasettypeid`s that get no DOI, separated by commas, or `none`. Unset, `1` (geochronologic) where there is `doi.doimeta`.',
  },
  neotomaNeedsSamples: {
    key: 'doi.neotoma.needsSamples',
    parse: value.flag,
    needsRestart: true,
    about: 'A dataset without samples gets no DOI. Unset, true where there is `doi.doimeta`.',
  },
  neotomaWaitMs: {
    key: 'doi.neotoma.wait',
    parse: value.interval,
    needsRestart: true,
    about:
      'How long a new dataset waits for its DOI, or `off`. Unset, `2d` where there is `doi.doimeta`.',
  },
  neotomaBlur: {
    key: 'doi.neotoma.blur',
    parse: degrees,
    needsRestart: true,
    about:
      'The least degrees by which a site is widened. Above 0, its description is left out. Unset, `0.01` where there is `doi.doimeta`.',
  },
  neotomaNotice: {
    key: 'doi.neotoma.notice',
    parse: value.flag,
    needsRestart: true,
    about:
      'Adds the Local Contexts notice Open to Collaborate to the rights. Unset, true where there is `doi.doimeta`.',
  },
  neotomaYear: {
    key: 'doi.neotoma.year',
    parse: value.oneOf(['issued', 'created']),
    needsRestart: true,
    about:
      'The publication year is when the first DOI was `issued`, or when the dataset was `created`. Unset, `issued` where there is `doi.doimeta`.',
  },
  neotomaDoimeta: {
    key: 'doi.neotoma.doimeta',
    parse: value.flag,
    needsRestart: true,
    about: 'Lists each new DOI in `doi.doimeta`. Unset, true where that is there.',
  },
  neotomaFreeze: {
    key: 'doi.neotoma.freeze',
    parse: value.flag,
    needsRestart: true,
    about:
      'Stores a snapshot in `doi.frozen` with each new DOI. Unset, true where there is `doi.doimeta`.',
  },
  neotomaSnapshotSize: {
    key: 'doi.neotoma.snapshotSize',
    parse: value.flag,
    needsRestart: true,
    about:
      'Gives a dataset the size of its snapshot in `doi.frozen`. Unset, true where there is `doi.doimeta`.',
  },
} satisfies PropertyTable

export type NeotomaSettings = Settings & Parsed<typeof NEOTOMA_PROPERTIES>

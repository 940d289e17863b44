import type { Rights } from '../../../crosswalks/index.js'
import { readRights } from '../../../crosswalks/values/licences.js'
import { recordIn } from '../../core/sync/registrar-copy.js'
import type { Deposit, Description, Manifest } from './deposit.js'
import { summaryOf } from './record.js'

/** Nobody signs in under this name, so only admins reach such a deposit. */
const NO_OWNER = ''

/** For a folder without `deposit.json`, as format 1 wrote them. Only a locked one has been issued. */
export async function manifestIn(
  xml: string | null,
  listed: Deposit | null,
): Promise<Manifest | null> {
  const record = await recordIn(xml)
  const { doi, titles = [], creators = [], publisher, dates = [], rightsList = [] } = record
  if (!doi || !publisher || titles.length === 0 || creators.length === 0) return null
  const timeOf = (type: string): number | undefined =>
    Date.parse(dates.find(({ dateType }) => dateType === type)?.date ?? '') || undefined
  const issued = timeOf('Issued')

  const description: Description = {
    ...listed?.description,
    titles,
    creators: creators.map(({ name }, index) => {
      const known = listed?.description.creators[index]
      return known?.name === name ? known : { name }
    }),
    language: record.language,
    journalReference: undefined,
  }
  const start = `${summaryOf(description)} Journal reference: `
  const summary = record.descriptions?.find((each) => each.description.startsWith(start))
  description.journalReference = summary?.description.slice(start.length)
  return {
    doi,
    owner: listed?.owner ?? NO_OWNER,
    email: listed?.email ?? null,
    withdrawal: listed?.withdrawal ?? null,
    created: listed?.created ?? timeOf('Created') ?? Date.now(),
    description,
    terms: issued ? { publisher: publisher.name, rights: statementOf(rightsList), issued } : null,
  }
}

/** The setting that gave these rights: a statement, or a licence's address. */
function statementOf([first]: Rights[]): string {
  const { rights, rightsUri } = first ?? {}
  if (!rights || !rightsUri) return rights ?? rightsUri ?? ''
  return readRights(rightsUri)[0]?.rights === rights ? rightsUri : rights
}

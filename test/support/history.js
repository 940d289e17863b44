import { readHistory } from '#plugin/core/ledger/history.js'

/** All of a DOI's history, the newest entry first. */
export async function findHistory(db, doi) {
  const entries = []
  for await (const entry of readHistory(db, doi)) entries.push(entry)
  return entries
}

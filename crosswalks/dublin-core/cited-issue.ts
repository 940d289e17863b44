import type { Field } from '../source/field.js'
import { journalIssue } from './digital-commons.js'

/** The issue of a journal in which an item appeared. */
export interface CitedIssue {
  title?: string
  volume?: string
  issue?: string
  year?: string
  firstPage?: string
  lastPage?: string
}

const VOLUME = String.raw`(?:volume|vol|v|bd|t)\.? ?(?<volume>\d+)`
const ISSUE = String.raw`(?:no|n|nr|n[uú]m|issue)\.? ?(?<issue>[\d-]+)`

const FORMS = [
  // Open Journal Systems and Érudit: `Shore Notes; Vol. 4 No. 2 (2021); 1-9`.
  String.raw`^(?<title>[^;]{2,200}?) ?;(?: |(?=vol))(?=\S+ ?\d)(?:${VOLUME},? ?)?(?:${ISSUE})?(?<=\d,? ?)(?: ?\((?<year>\d{4})\))?[^;]{0,200}(?:; (?<firstPage>\d+)(?:[-–](?<lastPage>\d+))?)?$`,
  // SciELO and others: `Shore Notes v.4 n.2 2021`, `Shore Notes vol.4(2021)`.
  String.raw`^(?<title>[^;,.\d]{2,200}?),? v(?:ol)?\. ?(?<volume>\d+)(?: n\. ?(?<issue>[\d-]+))?[ (]{1,2}(?<year>\d{4})\)?$`,
].map((form) => new RegExp(form, 'i'))

/** `oai_dc` has no fields for a journal, so it is read from the way that the item is cited. */
export function citedIssue(item: Field): CitedIssue | undefined {
  const [sources, relations] = [item.named('dc.source'), item.named('dc.relation')]
  if (sources.length + relations.length === 0) return undefined
  for (const { text } of [...sources.slice(0, 5), ...relations.slice(0, 5)])
    for (const form of FORMS) {
      const parts = form.exec(text)?.groups
      if (parts) return parts
    }
  return journalIssue(item)
}

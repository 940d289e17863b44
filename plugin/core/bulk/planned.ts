import { causeOf } from '../sync/causes.js'
import type { DoiPreview } from '../sync/preview.js'

const MOST_OBJECTS = 1000
const MOST_REASONS = 100

/** What a run would do with one object. Of a private one, it has neither title, year nor URL. */
export interface Planned extends Pick<
  DoiPreview,
  'action' | 'reason' | 'doi' | 'url' | 'warnings'
> {
  id: string
  title: string | null
  year: number | null
  /** Why it would wait for an admin, if it would. */
  held: string | null
}

/** What an admin reads to sign a dry run off. */
export class PlanSummary {
  /** The first thousand. */
  readonly objects: Planned[] = []
  /** Why objects would be left alone, and how many for each reason. */
  readonly leftAlone: { reason: string; count: number }[] = []
  /** How many have warnings. */
  warned = 0

  add(planned: Planned): void {
    if (this.objects.length < MOST_OBJECTS) this.objects.push(planned)
    if (planned.warnings.length > 0) this.warned++
    if (planned.action !== 'nothing') return
    const { leftAlone } = this
    const find = (reason: string): { count: number } | undefined =>
      leftAlone.find((group) => group.reason === reason)
    const own = causeOf(planned.reason, planned.id)
      .replace(/ until \d{4}-\S*Z/, ' until a set date')
      .replaceAll('the DOI …', 'a DOI')
    const reason = find(own) || leftAlone.length < MOST_REASONS ? own : 'For other reasons.'
    const group = find(reason)
    if (group) group.count++
    else leftAlone.push({ reason, count: 1 })
  }
}

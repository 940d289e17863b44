import type { VNode } from 'preact'
import { counted, figure } from '../../../web/pages/format.js'
import type { Statistics } from '../indexing/read.js'

const MONTHS_SHOWN = 24
const BAR = 10
const HEIGHT = 90

export function Pictures(props: { statistics: Statistics; isWhole: boolean }): VNode | null {
  const { statistics, isWhole } = props
  if (statistics.total === 0) return null
  return (
    <>
      <div class="pictures">
        <Growth {...statistics} />
        <Completeness {...statistics} />
      </div>
      {!isWhole && (
        <p class="aside">The records are still being counted, so these may lack some.</p>
      )}
    </>
  )
}

function nameOf(month: number): string {
  const format = { month: 'short', year: 'numeric', timeZone: 'UTC' } as const
  return new Date(Date.UTC(Math.floor(month / 12), month % 12)).toLocaleDateString('en', format)
}

function Growth({ total, months }: Statistics): VNode {
  const today = new Date()
  const first = today.getUTCFullYear() * 12 + today.getUTCMonth() - MONTHS_SHOWN + 1
  const since = (month: number): number =>
    [...months].reduce((sum, [each, count]) => sum + (each >= month ? count : 0), 0)
  const bars = Array.from({ length: MONTHS_SHOWN }, (_, place) => ({
    name: nameOf(first + place),
    count: total - since(first + place + 1),
  }))
  const undated = total - since(0)
  const summary = `${counted(total, 'DOI')} published now, ${figure(since(first))} of them in the last ${MONTHS_SHOWN} months.`
  return (
    <section class="card" aria-labelledby="growth">
      <h2 id="growth">DOIs over time</h2>
      <svg role="img" aria-label={summary} viewBox={`0 0 ${MONTHS_SHOWN * BAR} ${HEIGHT}`}>
        {bars.map(({ name, count }, place) => {
          const height = (HEIGHT * count) / total
          return (
            <rect x={place * BAR + 1} y={HEIGHT - height} width={BAR - 2} height={height}>
              <title>{`${name}: ${figure(count)}`}</title>
            </rect>
          )
        })}
      </svg>
      <p class="aside axis">
        <span>{bars[0]?.name}</span> <span>{bars.at(-1)?.name}</span>
      </p>
      <p class="aside">
        {summary}
        {undated > 0 &&
          ` For ${figure(undated)}, the history does not tell the date: they count from the start.`}
      </p>
    </section>
  )
}

function Completeness({ total, parts }: Statistics): VNode {
  return (
    <section class="card" aria-labelledby="completeness">
      <h2 id="completeness">How complete the records are</h2>
      <ul class="shares">
        {parts.map(([name, count]) => (
          <li>
            <span>{name}</span>
            <svg aria-hidden="true" viewBox="0 0 100 1" preserveAspectRatio="none">
              <rect width={(100 * count) / total} height="1" />
            </svg>
            {/* Rounded down, so that 100% means all. */}
            <span>{Math.floor((100 * count) / total)}%</span>
          </li>
        ))}
      </ul>
    </section>
  )
}

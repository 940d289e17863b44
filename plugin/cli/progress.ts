import { type GenericFormatter, SingleBar } from 'cli-progress'
import type { Progress } from '../core/bulk/run.js'
import { counted } from '../web/pages/format.js'
import { printable } from './ledger-command.js'

const LOG_EVERY_MS = 5000
const BAR_WIDTH = 30

/** What each phase is called, and what is counted while the total is not known. */
interface Labels extends Record<Progress['phase'], string> {
  unit: string
}

interface Display {
  show: (progress: Progress) => void
  stop: () => void
}

/** Runs `work`, and shows on standard error how far it is. */
export async function withProgress<Result>(
  listing: string,
  work: (onProgress: (progress: Progress) => void) => Promise<Result>,
  { sending = 'Sending', unit = 'object' } = {},
): Promise<Result> {
  const { show, stop } = (process.stderr.isTTY ? barDisplay : logDisplay)({
    listing,
    sending,
    unit,
  })
  try {
    return await work(show)
  } finally {
    stop()
  }
}

/** For a terminal. The bar is wiped at the end, so that only the report remains. */
function barDisplay(labels: Labels): Display {
  let bar: SingleBar | undefined
  let latest: Progress | undefined
  const format: GenericFormatter = (_options, { progress, eta }) => {
    if (!latest) return ''
    const { phase, done, total } = latest
    if (total === null) return inWords(latest, labels)
    const filled = '='.repeat(Math.round(progress * BAR_WIDTH)).padEnd(BAR_WIDTH, '-')
    return `${labels[phase]} [${filled}] ${done}/${total}${timeLeft(eta)}${delayOf(latest)}`
  }
  return {
    show(progress) {
      const isNewPhase = progress.phase !== latest?.phase
      const { done, total } = progress
      if (isNewPhase) bar?.stop()
      latest = progress
      if (isNewPhase) {
        bar = new SingleBar({ format, etaBuffer: 60, linewrap: true, clearOnComplete: true })
        bar.start(total ?? Infinity, done)
      }
      if (total !== null) bar?.setTotal(total)
      bar?.update(done)
    },
    stop: () => bar?.stop(),
  }
}

/** For a log file: a line now and then, if there is news. A short run writes none. */
function logDisplay(labels: Labels): Display {
  let latest: Progress | undefined
  let written = ''
  const timer = setInterval(() => {
    const line = latest ? inWords(latest, labels) : ''
    if (line !== written) console.error(line)
    written = line
  }, LOG_EVERY_MS)
  return { show: (progress) => void (latest = progress), stop: () => clearInterval(timer) }
}

function inWords(progress: Progress, labels: Labels): string {
  const { phase, done, total } = progress
  const count = total === null ? `${counted(done, labels.unit)} so far` : `${done} of ${total}`
  return `${labels[phase]}: ${count}${delayOf(progress)}`
}

function delayOf({ paused, setback }: Progress): string {
  return printable(paused ? `. Paused: ${paused}` : setback ? `. Retrying ${setback}` : '')
}

/** The library gives a word, not a number, until it has a rate. */
function timeLeft(seconds: number): string {
  if (!Number.isFinite(seconds)) return ''
  if (seconds < 90) return `, ${seconds} s left`
  if (seconds < 5400) return `, ${Math.round(seconds / 60)} min left`
  return `, ${(seconds / 3600).toFixed(1)} h left`
}

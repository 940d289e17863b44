import { Writable } from 'node:stream'
import bars, { type GenericFormatter, SingleBar } from 'cli-progress'
import type { Progress } from '../core/bulk/run.js'
import { printable } from './ledger-command.js'

/** In a log file, a line now and then takes the place of the bar. */
const LOG_EVERY_MS = 5000

/** Runs `work` under a progress bar on standard error. */
export async function withProgress<Result>(
  listing: string,
  work: (onProgress: (progress: Progress) => void) => Promise<Result>,
): Promise<Result> {
  const stream = process.stderr.isTTY ? process.stderr : withoutRepeats()
  let bar: SingleBar | undefined
  let shown: Progress['phase'] | undefined
  const onProgress = ({ phase, done, total, paused, setback }: Progress): void => {
    const delayNote = paused ? `. Paused: ${paused}` : setback && `. Retrying ${setback}`
    const payload = { note: printable(delayNote ?? '') }
    if (phase !== shown) {
      bar?.stop()
      shown = phase
      const label = phase === 'sending' ? 'Sending' : listing
      const format =
        total === null ? `${label}: {value}` : `${label} [{bar}] {value}/{total}, {left}{note}`
      const display = {
        barsize: 30,
        etaBuffer: 60,
        linewrap: true,
        noTTYOutput: true,
        notTTYSchedule: LOG_EVERY_MS,
      }
      bar = new SingleBar({ format: formatWith(format), stream, ...display })
      bar.start(total ?? Infinity, done, payload)
    }
    if (total !== null) bar?.setTotal(total)
    bar?.update(done, payload)
  }
  try {
    return await work(onProgress)
  } finally {
    bar?.stop()
  }
}

/** For a log file. A line that differs from the last only in its guess of the time is no news. */
function withoutRepeats(): Writable {
  let last = ''
  return new Writable({
    write(chunk: Buffer, _encoding, done) {
      const line = chunk.toString().trim()
      const news = line.replace(/, (?:unknown time|[\d.]{1,12} \w{1,3}) left/, '')
      if (line && news !== last) console.error(line)
      last = news || last
      done()
    },
  })
}

function formatWith(template: string): GenericFormatter {
  return (options, params, payload: object) => {
    const left = `${timeLeft(params.value === params.total ? 0 : params.eta)} left`
    return bars.Format.Formatter({ ...options, format: template }, params, { ...payload, left })
  }
}

/** The library gives a word, not a number, until it has a rate. */
function timeLeft(seconds: number): string {
  if (!Number.isFinite(seconds)) return 'unknown time'
  if (seconds < 90) return `${seconds} s`
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`
}

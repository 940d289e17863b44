import { Refusal } from '../api.js'
import type { Job } from './documents.js'

export function attempt(job: Job, work: () => void): void {
  try {
    job.phase = 'COMPLETED'
    work()
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    Object.assign(job, { phase: 'ERROR', error: error.message })
  }
}

/** A recursive job goes on after a node has failed, and then ends as ABORTED. */
export function forEach(job: Job, paths: Iterable<string>, change: (path: string) => void): void {
  const counts = { successcount: 0, errorcount: 0 }
  for (const path of paths) {
    try {
      change(path)
      counts.successcount++
    } catch {
      counts.errorcount++
    }
  }
  job.results = counts
  if (counts.errorcount > 0) job.phase = counts.successcount > 0 ? 'ABORTED' : 'ERROR'
}

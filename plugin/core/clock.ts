/** How far the clocks of two instances may differ before one counts as wrong. */
const TOLERANCE_MS = 60_000
const CHECK_EVERY_MS = 60_000

/** A moment that the ledger gives as past, and that lies beyond this, was noted by a wrong clock. */
export function latestPlausibleTime(): number {
  return Date.now() + TOLERANCE_MS
}

/** Says when to look for times that a wrong clock has left. It goes by a timer that nobody can set. */
export class ClockWatch {
  private checked = -Infinity
  private highestOffset = -Infinity

  /** At the start, now and then, and at once when this machine's clock has been set back. */
  isCheckDue(): boolean {
    const elapsed = performance.now()
    const offset = Date.now() - elapsed
    const wasSetBack = offset < this.highestOffset - TOLERANCE_MS
    this.highestOffset = wasSetBack ? offset : Math.max(this.highestOffset, offset)
    if (!wasSetBack && elapsed - this.checked < CHECK_EVERY_MS) return false
    this.checked = elapsed
    return true
  }
}

import { performance } from 'node:perf_hooks'
import { setImmediate as nextTurn } from 'node:timers/promises'

/** Long work, which yields wherever it may be interrupted. */
export type Work<T = void> = Generator<void, T, void>

const TURN_MS = 5

/** Tells long work when the host's other work should get a turn. */
export class Turn {
  #endsAt = performance.now() + TURN_MS

  get isOver(): boolean {
    return performance.now() > this.#endsAt
  }

  async next(): Promise<void> {
    await nextTurn()
    this.#endsAt = performance.now() + TURN_MS
  }
}

export async function inTurns<T>(work: Work<T>): Promise<T> {
  const turn = new Turn()
  for (let steps = 1; ; steps++) {
    const step = work.next()
    if (step.done) return step.value
    if (steps % 32 === 0 && turn.isOver) await turn.next()
  }
}

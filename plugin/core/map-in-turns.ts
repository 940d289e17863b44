import { Turn } from '../../crosswalks/source/turns.js'

/** Like `map`, for a list that may be so long that the host's other work must get in between. */
export async function mapInTurns<Item, Result>(
  items: readonly Item[],
  map: (item: Item, index: number) => Result,
): Promise<Result[]> {
  const turn = new Turn()
  const results: Result[] = []
  for (const item of items) {
    results.push(map(item, results.length))
    if (results.length % 32 === 0 && turn.isOver) await turn.next()
  }
  return results
}

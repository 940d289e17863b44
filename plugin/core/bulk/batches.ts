/** So that a slow listing does not keep what it has given from the worker. */
const LONGEST_WAIT_MS = 250

/** Groups items, so that one statement serves many. What has come before a failure is still given. */
export async function* inBatches<Item>(
  items: AsyncIterable<Item>,
  size = 200,
): AsyncGenerator<Item[]> {
  const iterator = items[Symbol.asyncIterator]()
  let batch: Item[] = []
  let timer: NodeJS.Timeout | undefined
  let isLate = false
  let onLate = (): void => {}
  function* take(): Generator<Item[]> {
    clearTimeout(timer)
    isLate = false
    const taken = batch
    batch = []
    if (taken.length > 0) yield taken
  }

  try {
    for (;;) {
      const next = iterator.next()
      const arrived = new Promise<void>((resolve) => {
        onLate = resolve
        next.then(
          () => resolve(),
          () => resolve(),
        )
      })
      if (!isLate) await arrived
      if (isLate) yield* take()
      const { done, value } = (await next) as { done: boolean; value: Item }
      if (done) break
      if (batch.push(value) === 1)
        timer = setTimeout(() => ((isLate = true), onLate()), LONGEST_WAIT_MS)
      if (batch.length === size) yield* take()
    }
    yield* take()
  } catch (error) {
    yield* take()
    throw error
  } finally {
    clearTimeout(timer)
    // Not awaited: a listing that hangs would never return.
    iterator.return?.().catch(() => {})
  }
}

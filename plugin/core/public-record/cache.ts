import { LRUCache } from 'lru-cache'

/** Lets those who ask for the same key at the same time share one piece of work. */
export class SharedWork<Value> {
  private readonly running = new Map<string, Promise<Value>>()

  run(key: string, work: () => Promise<Value>): Promise<Value> {
    const result = this.running.get(key) ?? work().finally(() => this.running.delete(key))
    this.running.set(key, result)
    return result
  }
}

/** Keeps results up to a number of bytes. A failure is not kept. */
export class Cache<Value> {
  private readonly work = new SharedWork<Value>()
  private readonly kept: LRUCache<string, { value: Value }>

  constructor(bytes: number, sizeOf: (value: Value) => number, ttl?: number) {
    const sizeCalculation = ({ value }: { value: Value }): number => sizeOf(value) + ENTRY_BYTES
    this.kept = new LRUCache({ maxSize: bytes, sizeCalculation, ...(ttl && { ttl }) })
  }

  async get(
    key: string,
    make: () => Promise<Value>,
    keeps?: (value: Value) => boolean,
  ): Promise<Value> {
    const found = this.kept.get(key)
    if (found) return found.value
    return this.work.run(key, async () => {
      const value = await make()
      if (keeps?.(value) ?? true) this.kept.set(key, { value })
      return value
    })
  }
}

const ENTRY_BYTES = 500

import { once } from 'node:events'
import { Worker } from 'node:worker_threads'
import pLimit from 'p-limit'
import { textInTurns, turnIfLarge } from './large-text.js'

const oneThread = pLimit(1)

/** Runs a module on a thread of its own, and resolves to the bytes that it posts. */
export function runInThread(module: URL, workerData: unknown): Promise<Uint8Array> {
  return oneThread(async () => {
    const thread = new Worker(module, { workerData, execArgv: [] })
    const [bytes] = (await once(thread, 'message').finally(() => thread.terminate())) as [
      Uint8Array,
    ]
    return bytes
  })
}

/** Threads post JSON: bytes pass without a copy, and it is read in half the time of an object. */
export async function parseInTurns(bytes: Uint8Array): Promise<unknown> {
  const json = await textInTurns(bytes)
  const value: unknown = JSON.parse(json)
  await turnIfLarge(json)
  return value
}

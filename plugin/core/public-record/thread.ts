import { parentPort, workerData } from 'node:worker_threads'
import { type Converting, TASKS, type Writing } from './tasks.js'

const { task, input } = workerData as { task: keyof typeof TASKS; input: Writing & Converting }
const result = await TASKS[task](input)
const bytes =
  result instanceof Uint8Array ? result : new TextEncoder().encode(JSON.stringify(result))
parentPort?.postMessage(bytes, [bytes.buffer as ArrayBuffer])

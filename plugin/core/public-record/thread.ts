import { parentPort, workerData } from 'node:worker_threads'
import { type Converting, TASKS, type Writing } from './tasks.js'

const { task, input } = workerData as { task: keyof typeof TASKS; input: Writing & Converting }
parentPort?.postMessage(await TASKS[task](input))

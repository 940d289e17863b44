import { parentPort, workerData } from 'node:worker_threads'
import { recordInBody } from './rest-reply.js'

const record = recordInBody(new TextDecoder().decode(workerData as Uint8Array))
const bytes = new TextEncoder().encode(JSON.stringify(record))
parentPort?.postMessage(bytes, [bytes.buffer])

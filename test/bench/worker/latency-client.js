// Calls a URL every 5 ms for some seconds, from a process of its own, and prints the 99th percentile.
import { setTimeout as sleep } from 'node:timers/promises'
import { Client } from 'undici'

const [url, seconds] = process.argv.slice(2)
const client = new Client(url)
const ping = async () => (await client.request({ method: 'GET', path: '/own' })).body.dump()
for (let n = 0; n < 500; n++) await ping()

const times = []
for (const end = performance.now() + seconds * 1000; performance.now() < end; await sleep(5)) {
  const start = performance.now()
  await ping()
  times.push(performance.now() - start)
}
console.log(times.sort((a, b) => a - b)[Math.floor(times.length * 0.99)])
await client.close()

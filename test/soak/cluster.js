import { fork } from 'node:child_process'
import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'

/** Stands between the hosts and their database, so that it can be taken from them. */
export async function startDatabaseProxy(database) {
  const { hostname, port } = new URL(database)
  const sockets = new Set()
  let backAt = 0
  let isOn = true
  const server = createServer({ noDelay: true }, (client) => {
    if (!isOn) return client.resetAndDestroy()
    const upstream = connect({ host: hostname, port, noDelay: true })
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(from)
      from
        .on('error', () => {})
        .on('close', () => (sockets.delete(from), to.destroy()))
        .pipe(to)
    }
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return {
    database: Object.assign(new URL(database), { port: server.address().port }).href,
    async cut(ms) {
      isOn = false
      for (const socket of sockets) socket.destroy()
      await sleep(ms)
      isOn = true
      backAt = Date.now()
    },
    /** Whether the database has been away at any moment since that time. */
    wasCutSince: (time) => !isOn || backAt >= time,
    close: () => void server.close(),
  }
}

/** Hosts in processes of their own. `crashes` counts those that ended without being killed. */
export class HostCluster {
  hosts = []
  crashes = 0
  /** Saves that a running host refused while it had its database. */
  failedSaves = 0

  constructor(config, proxy) {
    this.config = config
    this.proxy = proxy
  }

  async start(index) {
    const child = fork(new URL('host.js', import.meta.url), [JSON.stringify(this.config)])
    const host = (this.hosts[index] = { child })
    host.ended = once(child, 'exit').then(
      ([, signal]) => void (signal !== 'SIGKILL' && this.crashes++),
    )
    ;[host.port] = await Promise.race([once(child, 'message'), host.ended.then(() => [])])
  }

  async kill(index) {
    this.hosts[index].child.kill('SIGKILL')
    await this.hosts[index].ended
  }

  async freeze(index, ms) {
    const host = this.hosts[index]
    host.frozen = true
    host.child.kill('SIGSTOP')
    await sleep(ms)
    host.child.kill('SIGCONT')
    host.frozen = false
  }

  /** Saves through any host that answers, as a client behind a load balancer would. */
  async save(row, attempt) {
    for (; this.crashes === 0; attempt++) {
      const { port, frozen } = this.hosts[attempt % this.hosts.length]
      const request = {
        method: 'PUT',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(row),
      }
      const began = Date.now()
      const reply =
        port &&
        !frozen &&
        (await fetch(`http://127.0.0.1:${port}/things`, request).catch(() => null))
      const answer = reply && (await reply.text().catch(() => null))
      if (answer && reply.ok) return
      if (answer && !this.proxy.wasCutSince(began) && this.failedSaves++ < 5) console.error(answer)
      await sleep(10)
    }
  }

  close() {
    return Promise.all(this.hosts.map((_, index) => this.kill(index)))
  }
}

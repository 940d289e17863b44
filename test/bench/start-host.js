// Starts one host, and prints what that has cost. `plugin` or `bare`, and then an SQLite file.
const [kind, filename] = process.argv.slice(2)
const { default: Fastify } = await import('fastify')
const app = Fastify()

if (kind === 'plugin') {
  const { default: doi } = await import('fastify-doi')
  await app.register(doi, {
    repository: { getObject: async () => null, getMetadata: async () => null },
    properties: {
      'doi.enabled': 'true',
      'doi.baseUrl': 'http://127.0.0.1:1',
      'doi.database': `sqlite:${filename}`,
      'doi.publisher': 'Example Data Repository',
    },
  })
} else {
  const [{ default: knex }] = await Promise.all([import('knex'), import('undici'), import('saxes')])
  const db = knex({ client: 'better-sqlite3', connection: { filename }, useNullAsDefault: true })
  await db.raw('select 1')
  app.addHook('onClose', () => db.destroy())
}

await app.ready()
const { user, system } = process.cpuUsage()
console.log(JSON.stringify({ cpuMs: (user + system) / 1000, bytes: process.memoryUsage.rss() }))
await app.close()

import { appendFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startSandbox } from 'fastify-doi/sandbox'
import { folderWith, runCommand } from '../../support/command-line.js'
import { propertiesFor } from '../../support/host.js'

const HOST_MODULE = `
import { readFileSync } from 'node:fs'
import { MemoryRepository } from '${new URL('../../support/memory-repository.js', import.meta.url)}'
const repository = new MemoryRepository()
const objects = JSON.parse(readFileSync(new URL('objects.json', import.meta.url), 'utf8'))
for (const [id, fields] of Object.entries(objects)) repository.put(id, { title: 'Data ' + id, ...fields })
export default { repository }
`

/** A folder in which the commands run, on a repository that forgets the DOIs that it is told. */
export async function commandHost(t, objects, overrides) {
  const sandbox = await startSandbox()
  t.teardown(() => sandbox.close())
  const properties = propertiesFor(sandbox, 'sqlite:doi.sqlite', {
    'doi.repository': 'host.mjs',
    'doi.assign': 'true',
    ...overrides,
  })
  const folder = folderWith({ 'doi.properties': properties, 'host.mjs': HOST_MODULE })
  const put = (changes) =>
    writeFileSync(join(folder, 'objects.json'), JSON.stringify(Object.assign(objects, changes)))
  put({})
  const run = (line, options) => runCommand(t, folder, line.split(' '), options)
  const set = (line) => appendFileSync(join(folder, 'doi.properties'), `${line}\n`)
  return { sandbox, folder, run, set, put }
}

import { setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import { eventually, isWrite } from '../support/host.js'
import { plainBody, SECRET } from './model-repository.js'

export const RUNS = Number(process.env.FASTIFY_DOI_TEST_MODEL_RUNS ?? 4)
export const SEED = Number(process.env.FASTIFY_DOI_TEST_MODEL_SEED ?? 1)

const FAULTS = [
  { mode: 'hang' },
  { mode: 'reset' },
  { mode: 'lose-reply', when: isWrite },
  { mode: 'lose-reply', when: isWrite },
  { status: 429, headers: { 'retry-after': '0' } },
  { status: 500 },
  { status: 503 },
]

const step = (weight, name, fields) => ({
  weight,
  arbitrary: fc.record({ do: fc.constant(name), ...fields }),
})
const pick = fc.nat(1000)
const mostly = fc.nat(3).map((n) => n > 0)
const change = fc.oneof(
  step(3, 'insert', { open: mostly }),
  step(4, 'edit', { pick }),
  step(2, 'revise', { pick, open: mostly }),
  step(5, 'access', { pick }),
  step(1, 'delete', { pick }),
)
export const STEPS = fc.array(
  fc.oneof(
    { weight: 12, arbitrary: change },
    step(6, 'change in mid-send', { change, pick }),
    step(4, 'fault', { fault: fc.constantFrom(...FAULTS), times: fc.integer({ min: 1, max: 3 }) }),
    step(6, 'wait', { ms: fc.nat(15) }),
    step(1, 'restart'),
  ),
  { minLength: 40, maxLength: 60 },
)

export async function runSteps(steps, first) {
  const { repository, sandbox } = first
  let host = first
  const choose = (n) => {
    const existing = repository.ids.filter((id) => repository.exists(id))
    return existing[n % existing.length]
  }

  async function take(step, id = choose(step.pick)) {
    const { doi } = host
    if (step.do === 'insert') await doi.onInsert(repository.insert(step.open))
    else if (step.do === 'fault') sandbox.fail({ ...step.fault, times: step.times })
    else if (step.do === 'wait') await sleep(step.ms)
    else if (step.do === 'restart') host = await host.app.close().then(() => first.another())
    else if (id === undefined) return
    else if (step.do === 'edit') await doi.onUpdate(repository.edit(id))
    else if (step.do === 'access')
      await doi.onSystemMetadataChange(repository.setAccess(id, !repository.isPublic(id)))
    else if (step.do === 'delete') {
      repository.objects.set(id, 'deleted')
      await doi.onDelete(id)
    } else if (step.do === 'revise' && !repository.objects.get(id).obsoletedBy) {
      const newer = repository.insert(step.open, { obsoletes: id })
      repository.put(id, { obsoletedBy: newer })
      await doi.onInsert(newer)
    } else if (step.do === 'change in mid-send') {
      await doi.onUpdate(repository.edit(id))
      const title = `>${repository.titles.get(id)}<`
      const send = sandbox.hold((request) => isWrite(request) && plainBody(request).includes(title))
      await Promise.race([send.arrived, sleep(repository.isPublic(id) ? 150 : 0)])
      await take(step.change, id)
      // This moves the event into the queue, where it meets the running job's row.
      await doi.overview()
      send.release()
    }
  }

  for (const each of steps) await take(each)
  sandbox.heal()
  await eventually(async () => (await host.doi.overview()).queue.depth === 0)
  return host
}

export async function violations({ doi, repository, sandbox }) {
  const found = sandbox.requests
    .filter((request) => plainBody(request).includes(SECRET))
    .map(({ path }) => `leaked to ${path}`)
  const urlOf = (id) => `https://repo.example.org/mn/v2/object/${encodeURIComponent(id)}`
  for (const id of repository.ids) {
    const records = sandbox.records().filter(({ url }) => url === urlOf(id))
    const status = await doi.status(id)
    const published = records.filter(({ state }) => state === 'published')
    if (records.length > (repository.everPublic.has(id) ? 1 : 0))
      found.push(`${id} has ${records.length} DOIs`)
    if (!repository.isPublic(id)) {
      if (published.length > 0) found.push(`${id} is withdrawn, but published`)
      continue
    }
    const [record] = published
    const { obsoletedBy } = repository.objects.get(id)
    if (!record || record.doi !== status.doi || status.state !== 'registered')
      found.push(`${id} is lost: ${JSON.stringify(status)}`)
    else if (!record.xml.includes(`>${repository.titles.get(id)}<`)) found.push(`${id} is stale`)
    else if (record.xml.includes('IsPreviousVersionOf') !== repository.isPublic(obsoletedBy))
      found.push(`${id} has a stale link`)
    else if (
      repository.saveDoi &&
      !id.startsWith('doi:') &&
      repository.objects.get(id).doi !== record.doi
    )
      found.push(`${id} was not told its DOI`)
  }
  return found
}

const SUFFIXES = ['random', 'sequential', 'registrar']
export const settingsFor = (registrar, run) => ({
  'doi.registrar': registrar,
  'doi.assign': 'true',
  'doi.legacyIds': 'true',
  'doi.suffix': SUFFIXES[run % SUFFIXES.length],
  'doi.timeoutMs': '400',
  'doi.retry.initialMs': '5',
  'doi.retry.maxMs': '20',
})

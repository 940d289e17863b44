import t from 'tap'
import { newRegistration, nextStep } from '#hooks/step.js'

const url = 'https://repo.example.org/a'
const xml = '<resource/>'
const record = { xml, onlyFallbacks: false, target: { url, explicit: false } }
const explicit = { ...record, target: { url, explicit: true } }
const thin = { ...record, onlyFallbacks: true }
const live = { registrarState: 'published', url, xml }
const inherited = {
  ...live,
  url: 'https://old.example.org/a',
  urlInherited: true,
  content: 'inherited',
}
const nothing = { do: 'nothing' }

const TABLE = [
  ["another system's DOI is read first", {}, record, { do: 'read' }],
  ['an absent DOI is created', { registrarState: 'absent' }, record, { do: 'create', url, xml }],
  [
    'a creation in doubt is read',
    { registrarState: 'absent', unconfirmedWrite: 'state' },
    record,
    { do: 'read' },
  ],
  [
    'a reservation is published',
    { registrarState: 'reserved' },
    record,
    { do: 'update', publish: true, url, xml },
  ],
  ['no change costs nothing', live, record, nothing],
  [
    'new metadata is sent alone',
    { ...live, xml: 'old' },
    record,
    { do: 'update', publish: false, xml },
  ],
  [
    'a new URL is sent alone',
    { ...live, url: 'old' },
    record,
    { do: 'update', publish: false, url },
  ],
  [
    'an update in doubt is repeated',
    { ...live, unconfirmedWrite: 'content' },
    record,
    { do: 'update', publish: false, url, xml },
  ],
  [
    'a hide in doubt is undone',
    { ...live, unconfirmedWrite: 'state' },
    record,
    { do: 'update', publish: true, url, xml },
  ],
  [
    'a hidden DOI is restored',
    { ...live, registrarState: 'hidden' },
    record,
    { do: 'update', publish: true, url, xml },
  ],
  [
    "somebody's withdrawal stands",
    { ...live, registrarState: 'withdrawn', xml: 'old' },
    record,
    nothing,
  ],
  ['an inherited URL stays', inherited, record, nothing],
  ['an explicit URL replaces it', inherited, explicit, { do: 'update', publish: false, url }],
  ['fallbacks replace no record', { ...inherited, xml: 'rich' }, thin, nothing],
  [
    'a kept record is restored as it is',
    { ...inherited, registrarState: 'hidden' },
    thin,
    { do: 'update', publish: true, url: inherited.url },
  ],
  [
    'nothing is created without a URL',
    { registrarState: 'absent' },
    { ...record, target: null },
    { do: 'ask for a URL' },
  ],
  ['a published DOI is hidden', live, 'hidden', { do: 'hide' }],
  ['or kept', live, 'kept', nothing],
  ['a hidden one is left', { registrarState: 'hidden' }, 'hidden', nothing],
  [
    'unless a restore is in doubt',
    { registrarState: 'hidden', unconfirmedWrite: 'state' },
    'hidden',
    { do: 'hide' },
  ],
  ['an unread DOI is not hidden', {}, 'hidden', nothing],
  ['nor a reservation', { registrarState: 'reserved' }, 'hidden', nothing],
  [
    'a publication in doubt is read before hiding',
    { registrarState: 'reserved', unconfirmedWrite: 'state' },
    'hidden',
    { do: 'read' },
  ],
]

for (const [name, known, wanted, step] of TABLE) {
  t.test(name, async (t) => {
    t.strictSame(nextStep({ ...newRegistration('10.5072/fk2a', 'id'), ...known }, wanted), step)
  })
}

import t from 'tap'
import { assignmentUnder } from '#hooks/assignment.js'
import { afterRereading, awaitsFirstRecord, nextReread } from '#hooks/owner.js'
import { planFor } from '#hooks/plan.js'
import { newRegistration, nextStep } from '#hooks/step.js'

const url = 'https://owner.example.org/a'
const xml = '<ours/>'
const target = { url: 'https://repo.example.org/a', explicit: true }
const wanted = { xml, onlyFallbacks: false, target, owner: 'Metacat' }
const live = { registrarState: 'published', url, xml, content: 'metadata' }
const registration = (fields) => ({ ...newRegistration('10.5072/fk2a', 'id'), ...live, ...fields })
const owner = { changedAt: ({ changed }) => changed, rereadAfterMs: [60_000, 1000] }
const nothing = { do: 'nothing' }
const send = { do: 'update', publish: false, xml }

const STEPS = [
  ['an unread DOI is read', { registrarState: 'unread' }, { do: 'read' }, 'takeover'],
  ['an absent DOI is not created', { registrarState: 'absent', xml: null }, nothing, 'nothing'],
  [
    'a reserved DOI gets the record alone',
    { registrarState: 'reserved', xml: null },
    send,
    'update',
  ],
  ['a reserved DOI is not published', { registrarState: 'reserved' }, nothing, 'nothing'],
  ['a hidden DOI is not restored', { registrarState: 'hidden', xml: 'old' }, nothing, 'nothing'],
  ['a withdrawal stands', { registrarState: 'withdrawn', xml: 'old' }, nothing, 'nothing'],
  ['another URL is left as it is', {}, nothing, 'nothing'],
  ['a changed record is sent alone', { xml: 'old' }, send, 'update'],
  ['an overwritten record is put back', { unconfirmedWrite: 'content' }, send, 'update'],
  ['a state in doubt is not set', { unconfirmedWrite: 'state' }, send, 'update'],
]
for (const [name, fields, step, action] of STEPS) {
  t.test(`under an owner, ${name}`, async (t) => {
    const plan = planFor(registration(fields), wanted)
    t.strictSame([plan.step, plan.action, plan.url], [step, action, url])
  })
}

t.test("fallbacks alone do not replace the owner's published record", async (t) => {
  const known = registration({ content: 'inherited', xml: 'theirs' })
  t.strictSame(nextStep(known, { ...wanted, onlyFallbacks: true }), nothing)
})

const found = { state: 'published', url, xml: '<thin/>', kept: { values: { publisher: ['x'] } } }
const announced = { announced: true }
const REREADS = [
  ['our own record changes nothing', {}, {}, false, {}],
  ["the owner's record is not kept", {}, {}, true, { unconfirmedWrite: 'content' }],
  [
    'a write that arrived is confirmed',
    { unconfirmedWrite: 'state' },
    {},
    false,
    { unconfirmedWrite: null },
  ],
  [
    'a record that was never ours is followed',
    { content: 'inherited' },
    {},
    true,
    { xml: '<thin/>' },
  ],
  [
    'a publication is followed',
    { registrarState: 'reserved' },
    {},
    false,
    { registrarState: 'published' },
  ],
  ['a withdrawal is followed', {}, { state: 'hidden' }, false, { registrarState: 'withdrawn' }],
  [
    'a DOI that we once hid stays ours to restore',
    { registrarState: 'hidden' },
    { state: 'hidden' },
    false,
    {},
  ],
  ['a new URL is followed', {}, { url: 'new' }, false, { url: 'new', urlInherited: true }],
]
for (const [name, fields, theirs, differs, change] of REREADS) {
  t.test(`at a later read, ${name}`, async (t) => {
    const known = registration(fields)
    const after = afterRereading(known, { ...found, ...theirs }, differs)
    t.strictSame(after, { ...known, ...announced, ...change })
  })
}

t.test('a change is followed by a fixed number of reads', async (t) => {
  const object = { changed: new Date(5000) }
  const times = [0, 5999, 6000, 65_000].map((now) => nextReread(owner, object, now))
  t.strictSame(times, [6000, 6000, 65_000, null])
  t.equal(nextReread(owner, {}, 0), null)
})

t.test("only a recent change's DOI awaits its first record", async (t) => {
  const awaits = (content, now) =>
    awaitsFirstRecord(registration({ content }), owner, { changed: new Date(1) }, now)
  t.strictSame(
    [awaits('inherited', 9), awaits('inherited', 9e7), awaits('metadata', 9)],
    [true, false, false],
  )
})

t.test('under an owner, no setting gives an object a DOI', async (t) => {
  const rules = { shoulders: [{ start: '10.5072/fk2' }], legacyIds: true, assign: true }
  const gets = (id) => assignmentUnder('Metacat', { id }, rules).gets
  t.strictSame(['doi:10.5072/FK2A', 'lee.1.1', 'urn:uuid:1'].map(gets), ['known', 'none', 'none'])
})

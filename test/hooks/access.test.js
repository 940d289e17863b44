import t from 'tap'
import { accessOf } from '#hooks/access.js'

process.env.TZ = 'Pacific/Auckland'
const at = (text) => Date.parse(text)
const NOW = at('2024-06-15T12:00:00Z')
const rule = (fields) => ({ subject: 'public', permission: 'read', ...fields })

const TABLE = [
  ['no policy', undefined, false],
  ['public read', [rule()], true],
  ['public write', [rule({ permission: 'write' })], true],
  ['public changePermission', [rule({ permission: 'changePermission' })], true],
  ["DSpace's Anonymous", [rule({ subject: 'Anonymous', permission: 'READ' })], true],
  ['authenticatedUser', [rule({ subject: 'authenticatedUser' })], false],
  ['verifiedUser', [rule({ subject: 'verifiedUser' })], false],
  ['null dates', [rule({ from: null, until: null })], true],
  ['an embargo', [rule({ from: '2025-01-01' })], false, '2025-01-01T00:00:00Z'],
  ['an embargo that ends this instant', [rule({ from: new Date(NOW) })], true],
  ['a time without a zone', [rule({ from: '2024-06-15 13:00:00' })], false, '2024-06-15T13:00:00Z'],
  ['a time with an offset', [rule({ from: '2024-06-15T13:00+02:00' })], true],
  ["a lease's last day", [rule({ until: '2024-06-15' })], true, '2024-06-16T00:00:00Z'],
  ['a lease that has ended', [rule({ until: '2024-06-14' })], false],
  [
    'a gap between rules',
    [rule({ until: '2020-01-01' }), rule({ from: '2030-01-01' })],
    false,
    '2030-01-01',
  ],
]

for (const [name, accessPolicy, isPublic, changesAt] of TABLE) {
  t.test(`${name} is ${isPublic ? 'public' : 'private'}`, async (t) => {
    t.strictSame(accessOf({ accessPolicy }, NOW), {
      isPublic,
      changesAt: changesAt ? at(changesAt) : null,
      warnings: [],
    })
  })
}

t.test('a date that cannot be read grants nothing, and is reported', async (t) => {
  for (const from of ['03/04/2019', 'soon', new Date(NaN)]) {
    const { isPublic, warnings } = accessOf({ accessPolicy: [rule({ from })] }, NOW)
    t.equal(isPublic, false)
    t.match(warnings, [/"from" is/])
  }
})

t.test('a rule that is nearly right grants nothing, and is reported', async (t) => {
  for (const [accessPolicy, warning] of [
    [rule(), /not an array/],
    [[rule({ subject: 'Public' })], /subject is "Public"/],
    [[rule({ permission: 'deny' })], /permission is "deny"/],
    [[rule({ startDate: '2099-01-01' })], /"startDate".*from/],
  ]) {
    t.match(accessOf({ accessPolicy }, NOW), { isPublic: false, warnings: [warning] })
  }
})

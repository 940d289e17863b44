import t from 'tap'
import { pinned, surface } from './surface.js'

t.test('every export, property, flag and route of a release is still there', async (t) => {
  const [promised, offered] = [pinned(), await surface()]
  t.strictSame(
    promised.filter((name) => !offered.includes(name)),
    [],
  )
  t.strictSame(
    offered.filter((name) => !promised.includes(name)),
    [],
    'a new name is a promise: pin it with node test/release/surface.js',
  )
})

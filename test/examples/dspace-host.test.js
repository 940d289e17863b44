import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import t from 'tap'

for (const [registrar, creation] of [
  [undefined, 4],
  ['datacite-rest', 1],
  ['ezid', 1],
]) {
  t.test(
    `a DSpace item goes through its whole life at ${registrar ?? 'MDS, the default'}`,
    async (t) => {
      const args = ['examples/dspace-host/start.js', ...(registrar ? [registrar] : [])]
      const { stdout } = await promisify(execFile)(process.execPath, args)
      t.match(stdout.trim().split('\n'), [
        /^reserve +reserved/,
        /^publish +published, "River gauge readings", language en/,
        /^update +published, "River gauge readings, corrected", language en \(requests: 1\)/,
        /^remove a property +published, .* language none \(requests: 1\)/,
        /^hide +hidden, .* \(requests: 1\)/,
        /^edit while hidden +hidden, "River gauge readings, corrected".* \(requests: 0\)/,
        /^restore +published, "River gauge readings, final"/,
        new RegExp(`^a new item +published, .* \\(requests: ${creation}\\)`),
        /^Its dc\.identifier is now doi:10\.13016\/m2[a-z0-9]{4}-[a-z0-9]{4}$/,
      ])
    },
  )
}

import t from 'tap'

for (const [registrar, creation] of [
  [undefined, 4],
  ['datacite-rest', 1],
  ['ezid', 1],
]) {
  t.test(
    `a DSpace item goes through its whole life at ${registrar ?? 'MDS, the default'}`,
    async (t) => {
      // In this process, since loading the plugin costs more than the example does.
      process.argv.splice(2, Infinity, ...(registrar ? [registrar] : []))
      const printed = t.capture(console, 'log')
      await import(`../../examples/dspace-host/start.js?${registrar}`)
      const lines = printed.args().flat()
      t.match(lines, [
        new RegExp(
          `^a new item +published, "River gauge readings", language en \\(requests: ${creation}\\)`,
        ),
        /^update +published, "River gauge readings, corrected", language en \(requests: 1\)/,
        /^remove a property +published, .* language none \(requests: 1\)/,
        /^withdraw +hidden, .* \(requests: 1\)/,
        /^edit while hidden +hidden, "River gauge readings, corrected".* \(requests: 0\)/,
        /^reinstate +published, "River gauge readings, final"/,
        /^a new version +published, "River gauge readings, final"/,
        /^a person +no DOI\. Its entity type is Person/,
        /^dc\.identifier of 123456789\/3: doi:10\.13016\/m2[a-z0-9]{4}-[a-z0-9]{4}$/,
        /^dc\.identifier of 123456789\/3\.2: doi:10\.13016\/m2[a-z0-9]{4}-[a-z0-9]{4}$/,
      ])
      t.not(lines.at(-1).split(': ')[1], lines.at(-2).split(': ')[1])
    },
  )
}

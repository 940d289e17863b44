import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import ts from 'typescript'

const MISTAKES = [
  "subjcts: each('a', subject())",
  "titles: each('a', title('Alternative'))",
  "titles: each('a', subject())",
  "titles: each('a', (field) => ({ title: field.text, titleType: 'Subtitel' }))",
  "titles: each('a', (field) => ({ title: field.text, titelType: 'Subtitle' }))",
  "titles: [eml.rules.titles, each('a', (field) => ({ titel: field.text }))]",
  "creators: each('a', (field) => ({ name: field.text, affiliation: [{ name: 'B', ror: 'c' }] }))",
]

const CORRECT = [
  "titles: [eml.rules.titles, each('a', (field) => ({ title: field.text, titleType: 'Subtitle' }))]",
  "resourceType: each('a', (field) => ({ resourceTypeGeneral: lookup({ a: 'Text' })(field.text) }))",
]

t.test(
  "a misspelt property or vocabulary value is a compile error, and the guide's code is not",
  async (t) => {
    const guide = readFileSync(new URL('../../docs/crosswalks.md', import.meta.url), 'utf8')
    const extension = (rule) =>
      `import { each, eml, lookup, subject, title } from 'fastify-doi/crosswalks'\neml.extend({ ${rule} })`
    const examples = [...guide.matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => code)
    const sources = [...MISTAKES.map(extension), ...CORRECT.map(extension), ...examples]
    // An example's first line names its file, which another example may import.
    const names = sources.map((code, n) => /^\/\/ (\w+\.ts)\n/.exec(code)?.[1] ?? `${n}.ts`)
    const folder = t.testdir(Object.fromEntries(sources.map((code, n) => [names[n], code])))
    const files = names.map((name) => join(folder, name))
    const program = ts.createProgram(files, {
      strict: true,
      noEmit: true,
      module: ts.ModuleKind.NodeNext,
      types: [],
      lib: ['lib.es2023.d.ts'],
    })
    const errors = files.map((file) =>
      program
        .getSemanticDiagnostics(program.getSourceFile(file))
        .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
    )
    t.equal(examples.length, 4)
    t.strictSame(
      errors.map(({ length }) => length),
      sources.map((_, n) => (n < MISTAKES.length ? 1 : 0)),
    )
    t.match(
      errors[2][0],
      /Property 'title' is missing in type 'Loose<Subject>' but required in type 'Loose<Title>'/,
    )
    t.match(errors[4][0], /Did you mean '"titleType"'/)
    t.notMatch(errors.flat().join('\n'), /readonly \w+\??:/, 'no error spells out a whole shape')
  },
)

import { Linter } from 'eslint'
import t from 'tap'
import typescript from 'typescript-eslint'
import { layers } from '../eslint-layers.js'

const config = {
  files: ['**/*.ts'],
  languageOptions: { parser: typescript.parser },
  plugins: { project: { rules: { layers } } },
  rules: { 'project/layers': 'error' },
}
const lintMessages = (file, code) =>
  new Linter()
    .verify(code, config, file)
    .map(({ message }) => message)
    .join()

for (const [what, file, target, expected] of [
  [
    'a layer above',
    'hooks/new.ts',
    '../plugin/core/log.js',
    /hooks. may not import from plugin.core/,
  ],
  ['a feature from the core', 'plugin/core/new.ts', '../features/mail/index.js', /may not/],
  ['a sibling', 'plugin/features/mail/new.ts', '../landing/index.js', /may not/],
  [
    'a repository from a feature',
    'plugin/features/mail/new.ts',
    '../../repositories/dataone/index.js',
    /may not/,
  ],
  ['the list of features', 'plugin/features/mail/new.ts', '../../built-in.js', /the top layer/],
  ['the core from the sandbox', 'plugin/sandbox/new.ts', '../core/log.js', /may not/],
  [
    'the sandbox from a feature',
    'plugin/features/mail/new.ts',
    '../../sandbox/index.js',
    /may not/,
  ],
  [
    'a circle',
    'plugin/core/log.ts',
    './service.js',
    /circle: plugin.core.log.ts → .* → plugin.core.log.ts/,
  ],
]) {
  t.test(`the linter refuses an import of ${what}`, async (t) => {
    for (const code of [
      `import '${target}'`,
      `import type { A } from '${target}'`,
      `await import('${target}')`,
    ])
      t.match(lintMessages(file, code), expected, code)
  })
}

t.test('it allows the layers below, and the own folder', async (t) => {
  const code = "import '../../web/errors.js'; import '../../../hooks/plan.js'; import './smtp.js'"
  t.equal(lintMessages('plugin/features/mail/new.ts', code), '')
})

import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'

/** Imports run one way: plugin → hooks → crosswalks. The lower two know no server or database. */
function layer(folder, above) {
  const patterns = [
    { regex: `(^#|/)(${above.join('|')})/`, message: 'Imports run plugin → hooks → crosswalks.' },
    { regex: '^(@fastify/|fastify|knex)', message: `${folder}/ uses neither Fastify nor knex.` },
  ]
  return { files: [`${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } }
}

export default defineConfig(
  { ignores: ['dist/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.{ts,tsx}'], extends: [typescript.configs.recommended] },
  {
    files: ['{crosswalks,hooks,plugin}/**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      // Fastify tells its promise style from its callback style by `async`.
      '@typescript-eslint/require-await': 'off',
    },
  },
  layer('crosswalks', ['hooks', 'plugin']),
  layer('hooks', ['plugin']),
  {
    files: ['examples/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^#|/dist/', message: 'Examples use the public entry points.' }] },
      ],
    },
  },
)

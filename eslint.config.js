import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'
import { layers } from './eslint-layers.js'

export default defineConfig(
  { ignores: ['dist/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.{ts,tsx}'], extends: [typescript.configs.recommended] },
  {
    files: ['{crosswalks,hooks,plugin}/**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: ['tsconfig.json', 'tsconfig.browser.json'] } },
    plugins: { project: { rules: { layers } } },
    rules: {
      'project/layers': 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      // Fastify tells its promise style from its callback style by `async`.
      '@typescript-eslint/require-await': 'off',
    },
  },
  {
    files: ['{crosswalks,hooks}/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^(@fastify/|fastify|knex)',
              message: 'This layer knows no server or database.',
            },
          ],
        },
      ],
    },
  },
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

// Lets `npm start` and `npm test` work on a fresh clone: installs what is missing, then builds.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'

function npm(command) {
  const { status } = spawnSync(`npm ${command}`, { shell: true, stdio: 'inherit' })
  if (status !== 0) process.exit(status ?? 1)
}

function isInstalled([folder, { version, optional }]) {
  if (folder === '' || optional) return true
  const manifest = `${folder}/package.json`
  return existsSync(manifest) && JSON.parse(readFileSync(manifest, 'utf8')).version === version
}

const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'))
if (!Object.entries(packages).every(isInstalled)) {
  console.log(
    'Installing the dependencies. Where SQLite must be compiled, that takes some minutes.',
  )
  npm('ci --include=dev --no-audit --no-fund')
}
npm('run --silent build')

import type { VNode } from 'preact'
import { CROSSWALK_SETTINGS } from '../../../../crosswalks/settings.js'
import { type PropertyTable, SHOULDER } from '../../../core/config/properties.js'
import { CROSSWALK_PREFIX } from '../../../core/config/sources.js'
import type { AdminService } from '../admin-service.js'
import { AdminPage, type PageContext } from './parts.js'

interface SettingsProps {
  context: PageContext
  settings: ReturnType<AdminService['settings']>
  table: PropertyTable
  problem: string | null
}

export function SettingsProblem({ problem }: Pick<SettingsProps, 'problem'>): VNode | null {
  if (!problem) return null
  return (
    <div class="notice danger">
      <p>
        <strong>The latest edit of the properties was refused. The last good settings stay.</strong>
      </p>
      <p class="words">{problem}</p>
    </div>
  )
}

export function SettingsPage({ context, settings, table, problem }: SettingsProps): VNode {
  return (
    <AdminPage context={context} title="DOI settings" section="settings">
      <h1>Settings in force</h1>
      <p class="muted">To change one, edit the properties file. Secrets are masked.</p>
      <SettingsProblem problem={problem} />
      <h2>Set for this site</h2>
      <SettingsTable settings={settings.filter(({ source }) => !isDefault(source))} table={table} />
      <h2>Left at their defaults</h2>
      <SettingsTable settings={settings.filter(({ source }) => isDefault(source))} table={table} />
    </AdminPage>
  )
}

function SettingsTable({ settings, table }: Pick<SettingsProps, 'settings' | 'table'>): VNode {
  return (
    <table class="settings">
      <thead>
        <tr>
          <th scope="col">Property</th>
          <th scope="col">Value</th>
          <th scope="col">From</th>
        </tr>
      </thead>
      <tbody>
        {settings.map(({ key, value, source }) => (
          <tr>
            <th scope="row">
              <code>{key}</code>
            </th>
            <td>
              {value}
              <About name={key} table={table} />
            </td>
            <td class="aside">{originOf(key, source)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  )
}

/** The words of the manual's table, without its links. */
function About({ name, table }: { name: string; table: PropertyTable }): VNode | null {
  const key = name.replace(/\.\d+$/, '.N')
  const about =
    [...Object.values(table), SHOULDER].find((row) => row.key === key)?.about ??
    CROSSWALK_SETTINGS.find((row) => CROSSWALK_PREFIX + row.key === key)?.description
  if (!about) return null
  const parts = about.replace(/\[([^[\]]*)\]\([^()]*\)/g, '$1').split('`')
  return <p class="about">{parts.map((part, place) => (place % 2 ? <code>{part}</code> : part))}</p>
}

function isDefault(source: string): boolean {
  return source.endsWith('default')
}

function originOf(key: string, source: string): string {
  if (isDefault(source)) return source.replace(/^default/, 'the default')
  if (source === key) return 'the properties'
  return source === source.toUpperCase()
    ? `the environment, as ${source}`
    : `the properties, as ${source}`
}

import type { VNode } from 'preact'
import type { AdminService } from '../admin-service.js'
import { AdminPage, type PageContext } from './parts.js'

interface SettingsProps {
  context: PageContext
  settings: ReturnType<AdminService['settings']>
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

export function SettingsPage({ context, settings, problem }: SettingsProps): VNode {
  return (
    <AdminPage context={context} title="DOI settings" section="settings">
      <h1>Settings in force</h1>
      <p class="muted">To change one, edit the properties file. Secrets are masked.</p>
      <SettingsProblem problem={problem} />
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
              <td>{value}</td>
              <td class="aside">{originOf(key, source)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </AdminPage>
  )
}

function originOf(key: string, source: string): string {
  if (source.endsWith('default')) return source.replace(/^default/, 'the default')
  if (source === key) return 'the properties'
  return source === source.toUpperCase()
    ? `the environment, as ${source}`
    : `the properties, as ${source}`
}

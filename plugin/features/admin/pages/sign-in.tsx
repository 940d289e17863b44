import type { VNode } from 'preact'
import type { Core } from '../../../core/feature.js'
import { frameOf } from '../../../web/pages/frame.js'
import { Layout } from '../../../web/pages/layout.js'

interface SignInProps {
  core: Core
  /** Where to go afterwards, below the routes' own path. */
  back: string
  is: 'anonymous' | 'no admin' | 'wrong token'
}

export function SignInPage({ core, back, is }: SignInProps): VNode {
  const frame = frameOf(core)
  const hasToken = Boolean(core.settings.current.adminToken)
  const canSignIn = Boolean(core.authenticate)
  const isWrong = is === 'wrong token'
  return (
    <Layout frame={frame} title="Sign in" styles={['admin']}>
      <p class="eyebrow">DOI administration</p>
      <h1>{is === 'no admin' ? 'Only for admins' : 'Please sign in'}</h1>
      {is === 'no admin' && <p class="lead">You are signed in, but not as an admin.</p>}
      {is === 'anonymous' && canSignIn && (
        <p class="lead">Sign in to {frame.name} as an admin, and then load this page again.</p>
      )}
      {!hasToken && !canSignIn && (
        <p class="lead">
          This page is closed to all until <code>doi.admin.token</code> is set.
        </p>
      )}
      {hasToken && (
        <form class="card sign-in" method="post" action={`${frame.path}/admin/sign-in`}>
          <input type="hidden" name="back" value={back} />
          <div class="field">
            <label for="token">Admin token</label>
            <p class="hint" id="token-hint">
              The value of <code>doi.admin.token</code> in the properties file.
            </p>
            <input
              id="token"
              name="token"
              type="password"
              autocomplete="current-password"
              required
              autofocus
              aria-invalid={isWrong}
              aria-describedby={isWrong ? 'token-error' : 'token-hint'}
            />
            {isWrong && (
              <p class="field-error" id="token-error" role="alert">
                That is not the admin token.
              </p>
            )}
          </div>
          <button class="primary">Sign in</button>
        </form>
      )}
    </Layout>
  )
}

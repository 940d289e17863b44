import type { VNode } from 'preact'
import { frameOf } from '../../../web/pages/frame.js'
import { Layout } from '../../../web/pages/layout.js'
import type { DepositCore } from '../properties.js'

/** `back` is where the visitor wanted to go, below the routes' own path. */
export function signInPage(core: DepositCore, back: string): VNode {
  const { settings, site } = core
  const link = settings.current.signInUrl?.replaceAll(
    '<RETURN>',
    encodeURIComponent(site.path + back),
  )
  return (
    <Layout frame={frameOf(core)} title="Please sign in">
      <h1>Please sign in</h1>
      <p class="lead">
        Get a DOI to cite in your paper now, and upload the data when it is ready. Until you
        finalise a deposit, only you and the admins can see it.
      </p>
      {link ? (
        <p class="actions">
          <a class="button primary" href={link}>
            Sign in
          </a>
        </p>
      ) : (
        <p>Sign in to this site, and then open this page again.</p>
      )}
    </Layout>
  )
}

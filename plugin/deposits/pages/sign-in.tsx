import type { VNode } from 'preact'
import { frameOf, Layout } from '../../pages/layout.js'
import type { Service } from '../../service.js'

/** `back` is where the visitor wanted to go, below the routes' own path. */
export function signInPage(service: Service, back: string): VNode {
  const { settings, site } = service
  const link = settings.current.signInUrl?.replaceAll(
    '<RETURN>',
    encodeURIComponent(site.path + back),
  )
  return (
    <Layout frame={frameOf(service)} title="Please sign in">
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

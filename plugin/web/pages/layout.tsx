import type { ComponentChildren, VNode } from 'preact'
import type { Frame } from './frame.js'

export interface LayoutProps {
  frame: Frame
  title: string
  /** Names in the feature's `browser/` folder, without `.css`. They follow `base`. */
  styles?: string[]
  /** Names in that folder, without `.ts`. They load as modules. */
  scripts?: string[]
  head?: ComponentChildren
  /** Links for the masthead. */
  nav?: ComponentChildren
  /** For tables, where the usual column suits prose. */
  wide?: boolean
  /** With the page's one `h1`. */
  children: ComponentChildren
}

export function Layout(props: LayoutProps): VNode {
  const { frame, title, styles = [], scripts = [], head, nav, wide, children } = props
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        {/* Under a host's `no-referrer`, as helmet sets it, our forms would send `Origin: null`. */}
        <meta name="referrer" content="same-origin" />
        <title>{`${title} · ${frame.name}`}</title>
        {['base', ...styles].map((name) => (
          <link rel="stylesheet" href={`${frame.path}/assets/${name}.css`} />
        ))}
        {scripts.map((name) => (
          <script type="module" src={`${frame.path}/assets/${name}.js`} />
        ))}
        {head}
      </head>
      <body class={wide ? 'wide' : undefined}>
        <header class="masthead">
          <a class="skip" href="#content">
            Skip to the content
          </a>
          <div class="column">
            <span class="site-name">
              {frame.home ? <a href={frame.home}>{frame.name}</a> : frame.name}
            </span>
            {nav && <nav aria-label="Site">{nav}</nav>}
          </div>
        </header>
        <main id="content" class="column">
          {children}
        </main>
      </body>
    </html>
  )
}

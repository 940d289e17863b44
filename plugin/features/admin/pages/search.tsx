import type { VNode } from 'preact'
import { type SearchPage, type SearchQuery, STATES } from '../schemas.js'
import {
  AdminPage,
  DoiLink,
  MEANINGS,
  type PageContext,
  Post,
  SandboxNote,
  StateBadge,
  Target,
  Time,
  Title,
} from './parts.js'

const WARNINGS_SHOWN = 2

export function SearchForm({
  context,
  query,
}: {
  context: PageContext
  query: Partial<SearchQuery>
}): VNode {
  return (
    <form class="search" role="search" action={context.to('search')}>
      <div class="long">
        <label for="words">Title or creator</label>
        <input id="words" name="words" type="search" maxLength={200} value={query.words} />
      </div>
      <div class="long">
        <label for="q">DOI, suffix or id</label>
        <input
          id="q"
          name="q"
          type="search"
          value={query.q}
          autocapitalize="off"
          spellcheck={false}
        />
      </div>
      <div>
        <label for="state">State</label>
        <select id="state" name="state">
          <option value="">any</option>
          {[...STATES, 'excluded'].map((state) => (
            <option selected={state === query.state}>{state}</option>
          ))}
        </select>
      </div>
      <label class="choice">
        <input type="checkbox" name="warnings" value="true" checked={query.warnings === 'true'} />{' '}
        With warnings
      </label>
      {query.cause && <input type="hidden" name="cause" value={query.cause} />}
      <button class="primary">Search</button>
    </form>
  )
}

export function ResultsPage(props: {
  context: PageContext
  query: SearchQuery
  page: SearchPage
}): VNode {
  const { context, query, page } = props
  const { q, words, warnings, state, cause, cursor } = query
  const filters = { q, words, warnings, state }
  return (
    <AdminPage context={context} title="Search the DOIs" section="search">
      <h1>Search</h1>
      <SearchForm context={context} query={query} />
      {state && <p class="muted">{MEANINGS[state]}</p>}
      <SandboxNote context={context} />
      {page.indexing && (
        <p class="notice info">Titles are still being indexed, so some may be missing here.</p>
      )}
      {cause && (
        <div class="notice">
          <p>
            <strong>Only the failures with this cause</strong>
          </p>
          <p class="words">{cause}</p>
          <div class="actions">
            <Post action={context.to('retry-failed')} fields={{ cause }}>
              <button class="small">Retry all with this cause</button>
            </Post>
            <a href={context.to('search', filters)}>Search without it</a>
          </div>
        </div>
      )}
      {page.items.length === 0 ? (
        <p class="muted">
          Nothing matches.{' '}
          {q && (
            <>
              The start of a DOI, a suffix or an id is enough. For an object that the ledger does
              not list, <a href={context.to('preview', { id: q.trim() })}>a preview says why</a>.
            </>
          )}
        </p>
      ) : (
        <ul class="rows" aria-label="Results">
          {page.items.map(
            ({ id, doi, state, title, url, error, held, reason, warnings, updated }) => (
              <li>
                <div>
                  <Title of={title} />
                  <a class="brief" href={context.to('item', { id: id ?? doi })}>
                    {id ?? doi}
                  </a>
                  <p class="aside">
                    {!id ? (
                      'No object yet'
                    ) : doi ? (
                      <DoiLink doi={doi} resolves={url !== null || state === 'hidden'} />
                    ) : state === 'private' || state === 'excluded' ? (
                      'No DOI'
                    ) : (
                      'No DOI yet'
                    )}
                    {url && (
                      <>
                        {' · '}
                        <Target url={url} label="Its page" />
                      </>
                    )}
                    {updated && (
                      <>
                        {' · '}
                        <Time at={updated} />
                      </>
                    )}
                  </p>
                  {error && !cause && <p class="words brief">{error}</p>}
                  {[
                    held && `Held for your approval. ${held.message}`,
                    reason,
                    ...warnings
                      .filter((warning) => !held?.message.includes(warning))
                      .slice(0, WARNINGS_SHOWN)
                      .map((warning) => `Warning: ${warning}`),
                  ].map((note) => note && <p class="words brief">{note}</p>)}
                </div>
                <StateBadge state={state} />
              </li>
            ),
          )}
        </ul>
      )}
      <div class="actions">
        {page.items.length > 0 && (
          <a class="button small" href={context.to('export', { ...filters, cause })}>
            Export as CSV
          </a>
        )}
        {cursor && <a href={context.to('search', { ...query, cursor: null })}>First page</a>}
        {page.next && (
          <a
            class="button small"
            rel="next"
            href={context.to('search', { ...query, cursor: page.next })}
          >
            Next page
          </a>
        )}
      </div>
    </AdminPage>
  )
}

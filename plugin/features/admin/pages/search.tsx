import type { VNode } from 'preact'
import { type SearchPage, type SearchQuery, STATES } from '../schemas.js'
import { AdminPage, type PageContext, Post, StateBadge, Time } from './parts.js'

export function SearchForm({
  context,
  query,
}: {
  context: PageContext
  query: Partial<SearchQuery>
}): VNode {
  return (
    <form class="search" role="search" action={context.to('search')}>
      <div>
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
          {STATES.map((state) => (
            <option selected={state === query.state}>{state}</option>
          ))}
        </select>
      </div>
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
  const { q, state, cause, cursor } = query
  return (
    <AdminPage context={context} title="Search the DOIs" section="search">
      <h1>Search</h1>
      <SearchForm context={context} query={query} />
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
            <a href={context.to('search', { q, state })}>Search without it</a>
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
          {page.items.map(({ id, doi, state, error, updated }) => (
            <li>
              <div>
                <a class="brief" href={context.to('item', { id: id ?? doi })}>
                  {id ?? doi}
                </a>
                <p class="aside">
                  {id ? (doi ?? 'No DOI yet') : 'No object yet'}
                  {updated && (
                    <>
                      {' · '}
                      <Time at={updated} />
                    </>
                  )}
                </p>
                {error && !cause && <p class="words brief">{error}</p>}
              </div>
              <StateBadge state={state} />
            </li>
          ))}
        </ul>
      )}
      <div class="actions">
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

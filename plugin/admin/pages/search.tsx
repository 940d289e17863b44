import type { VNode } from 'preact'
import { type SearchPage, type SearchQuery, STATES } from '../schemas.js'
import { AdminPage, type Desk, Post, StateBadge, Time } from './parts.js'

export function SearchForm({ desk, query }: { desk: Desk; query: Partial<SearchQuery> }): VNode {
  return (
    <form class="search" role="search" action={desk.to('search')}>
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

export function ResultsPage(props: { desk: Desk; query: SearchQuery; page: SearchPage }): VNode {
  const { desk, query, page } = props
  const { q, state, cause, cursor } = query
  return (
    <AdminPage desk={desk} title="Search the DOIs" section="search">
      <h1>Search</h1>
      <SearchForm desk={desk} query={query} />
      {cause && (
        <div class="notice">
          <p>
            <strong>Only the failures with this cause</strong>
          </p>
          <p class="words">{cause}</p>
          <div class="actions">
            <Post action={desk.to('retry-failed')} fields={{ cause }}>
              <button class="small">Retry all with this cause</button>
            </Post>
            <a href={desk.to('search', { q, state })}>Search without it</a>
          </div>
        </div>
      )}
      {page.items.length === 0 ? (
        <p class="muted">
          Nothing matches.{' '}
          {q && (
            <>
              The start of a DOI, a suffix or an id is enough. For an object that the ledger does
              not list, <a href={desk.to('preview', { id: q.trim() })}>a preview says why</a>.
            </>
          )}
        </p>
      ) : (
        <ul class="rows" aria-label="Results">
          {page.items.map(({ id, doi, state, error, updated }) => (
            <li>
              <div>
                <a class="brief" href={desk.to('item', { id: id ?? doi })}>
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
        {cursor && <a href={desk.to('search', { ...query, cursor: null })}>First page</a>}
        {page.next && (
          <a
            class="button small"
            rel="next"
            href={desk.to('search', { ...query, cursor: page.next })}
          >
            Next page
          </a>
        )}
      </div>
    </AdminPage>
  )
}

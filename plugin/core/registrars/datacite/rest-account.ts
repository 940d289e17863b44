import type { Account } from '../registrar.js'

/**
 * The REST API behind an MDS, which takes the same account. Only DataCite's own hosts lead to
 * another host. Any other server is expected to have `/rest` beside `/mds`, or both at one address.
 */
export function restAccount({ baseUrl, username, password }: Account): Account {
  const restUrl = baseUrl
    .replace(/^https:\/\/mds\.((?:test\.|stage\.)?datacite\.org)$/i, 'https://api.$1')
    .replace(/(?<!\/)\/mds$/, '/rest')
  return { baseUrl: restUrl, username, password }
}

/** The repository's id. Null where the username is an API key, which does not tell it. */
export function repositoryId({ username }: Account): string | null {
  return username.length > 20 && /^DC\./i.test(username) ? null : username.toLowerCase()
}

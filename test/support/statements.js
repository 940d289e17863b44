/**
 * Collects the SQL of each statement until `stop`. That is at the driver, where begins and commits
 * pass too, and the ledger's share of a pool, which emits nothing on the host's knex.
 */
export function watchStatements(knex) {
  const statements = []
  const driver = knex.client.constructor.prototype
  const { _query: query } = driver
  driver._query = function (connection, statement) {
    statements.push(statement.sql)
    return query.call(this, connection, statement)
  }
  return { statements, stop: () => void (driver._query = query) }
}

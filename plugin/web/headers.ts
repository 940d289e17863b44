/** For an answer that depends on who may see what now: no cache keeps it. */
export const UNCACHED = { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' }

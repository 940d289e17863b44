const only = process.env.FASTIFY_DOI_TEST_ONLY?.split(',') ?? []

/** Of the registrars or storages that a test repeats for, those that FASTIFY_DOI_TEST_ONLY names, or else all. */
export function chosen(names) {
  const named = names.filter((name) => only.includes(name))
  return named.length > 0 ? named : names
}

// The sandbox simulates the services, and shares no code with the clients that it tests.

export const REGISTRAR_NAMES = ['ezid', 'datacite-mds', 'datacite-rest'] as const
export type RegistrarName = (typeof REGISTRAR_NAMES)[number]

/** EZID's reserved, public and unavailable; DataCite's draft, findable and registered. */
export type RegistrarState = 'reserved' | 'published' | 'hidden'

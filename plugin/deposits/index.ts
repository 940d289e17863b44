import type { Part, Service } from '../service.js'

export type Deposits = Part

/** Null where `doi.storage` is not set. */
export const openDeposits: (service: Service) => Promise<Deposits | null> = async () => null

// A registrar validates the stored record again at every change, by today's rules.
import type { Doi } from '../../../crosswalks/doi.js'
import { CrosswalkError } from '../../../crosswalks/error.js'
import { afterWrite } from './exchange.js'
import { type Registrar, RegistrarError } from './registrar.js'

/** How EZID and DataCite begin to say that the record, not the request's URL or state, is at fault. */
const INVALID_RECORD = /Metadata validation error|metadata requirements not satisfied|: DOI 10\./

/** Where an old record stands in the way of hiding or repointing its DOI, sends it upgraded. */
export function withUpgrades(client: Registrar): Registrar {
  /** Throws the error again unless an upgrade is the cure. */
  async function upgradeAfter(error: unknown, doi: Doi): Promise<string> {
    const isRefusal = error instanceof RegistrarError && error.kind === 'refused'
    if (!isRefusal || !INVALID_RECORD.test(error.message)) throw error
    const copy = await client.read(doi)
    const xml = copy?.xml ?? copy?.elementsXml
    // What was never published must not become so with placeholders.
    if (!xml || copy?.state === 'reserved') throw error
    const { upgradeXml } = await import('./upgrade-xml.js')
    return upgradeXml(doi, xml).catch((cause: unknown) => {
      throw cause instanceof CrosswalkError ? error : cause
    })
  }

  return {
    ...client,

    async update(doi, change) {
      try {
        return await client.update(doi, change)
      } catch (error) {
        if (change.xml !== undefined) throw error
        return client.update(doi, { ...change, xml: await upgradeAfter(error, doi) })
      }
    },

    async hide(doi) {
      try {
        return await client.hide(doi)
      } catch (error) {
        await client.update(doi, { xml: await upgradeAfter(error, doi), publish: false })
        return afterWrite(client.hide(doi))
      }
    },
  }
}

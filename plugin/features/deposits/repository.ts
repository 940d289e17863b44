import { encodePath } from '../../../crosswalks/url-path.js'
import { writeLargeXml } from '../../../crosswalks/writers/datacite-xml.js'
import type { ListedFile, Repository, RepositoryObject } from '../../../hooks/repository.js'
import type { Site } from '../../core/site.js'
import { type Deposit, isOpen, type Terms } from './deposit.js'
import type { DepositCore } from './properties.js'
import { recordOf } from './record.js'
import { findDeposit } from './sql/deposits.js'
import { type DepositFile, listFiles } from './sql/files.js'

export const FORMAT_ID = 'http://datacite.org/schema/kernel-4'

/** The deposits, as the worker and the landing pages see them: private until their data is locked. */
export function depositRepository({ ledger, settings, site }: DepositCore): Repository {
  return {
    async getObject(id) {
      const deposit = await findDeposit(ledger.db, id)
      if (!deposit?.terms) return deposit && 'private'
      if (deposit.withdrawal) return 'deleted'
      return objectOf(site, deposit, deposit.terms)
    },

    // Made afresh, so the registrar need not wait for the storage. As typed, so it is cleaned only once.
    async getMetadata(id) {
      const deposit = await findDeposit(ledger.db, id)
      return deposit && (await writeLargeXml(await recordOf(deposit, settings.current))).xml
    },

    async listFiles(id, page) {
      const deposit = await findDeposit(ledger.db, id)
      if (!deposit || !isOpen(deposit)) return { total: 0, files: [] }
      const files = await listFiles(ledger.db, id, page)
      return { total: deposit.files, files: files.map((file) => listedFile(site, id, file)) }
    },
  }
}

export function objectOf(site: Site, deposit: Deposit, terms: Terms): RepositoryObject {
  const { id, doi, bytes, email } = deposit
  return {
    id,
    doi,
    formatId: FORMAT_ID,
    // Not the owner, whose account may be named by an e-mail address.
    rightsHolder: terms.publisher,
    dateUploaded: new Date(terms.issued),
    accessPolicy: [{ subject: 'public', permission: 'read' }],
    size: bytes,
    url: site.landingUrl(doi),
    dataUrl: deposit.files <= MOST_ZIPPED ? site.url + zipPath(id) : undefined,
    contacts: email ? [{ email }] : [],
  }
}

/** A ZIP file ends with a list of its entries, which is kept in memory and written in one go. */
export const MOST_ZIPPED = 20_000

export function zipPath(id: string): string {
  return `/deposits/${id}/files.zip`
}

/** Its address below the routes' own. */
export function filePath(id: string, path: string): string {
  return `/deposits/${id}/files/${encodePath(path)}`
}

export function listedFile(site: Site, id: string, file: DepositFile): Required<ListedFile> {
  const { path, size, checksum } = file
  const url = (site.url ?? site.path) + filePath(id, path)
  return { path, size, checksum: { algorithm: 'SHA-256', value: checksum }, url }
}

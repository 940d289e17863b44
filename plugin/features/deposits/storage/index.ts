import { resolve } from 'node:path'
import { DoiError } from '../../../../hooks/errors.js'
import type { DepositCore } from '../properties.js'
import type { StorageAddress } from './address.js'
import { FolderStorage } from './folder.js'
import type { Storage } from './storage.js'

export async function openStorage(
  address: StorageAddress,
  settings: DepositCore['settings'],
): Promise<Storage> {
  if (address.kind === 'file') return FolderStorage.open(resolve(settings.folder, address.path))
  const url = settings.current.storageUrl
  if (!url) {
    throw new DoiError(
      'DOI_BAD_SETTING',
      'doi.storage names a VOSpace container: set doi.storage.url to the address of its service',
    )
  }
  const { VoSpaceStorage } = await import('./vospace/storage.js')
  return new VoSpaceStorage(address.uri, url, () => {
    const { storageToken, timeoutMs } = settings.current
    return { token: storageToken, timeoutMs }
  })
}

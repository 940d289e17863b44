import { resolve } from 'node:path'
import { DoiError } from '../../hooks/errors.js'
import type { LiveSettings } from '../config/live-settings.js'
import type { StorageAddress } from './address.js'
import { FolderStorage } from './folder.js'
import type { Storage } from './storage.js'
import { VoSpaceStorage } from './vospace/storage.js'

export async function openStorage(
  address: StorageAddress,
  settings: LiveSettings,
): Promise<Storage> {
  if (address.kind === 'file') return FolderStorage.open(resolve(settings.folder, address.path))
  const url = settings.current.storageUrl
  if (!url) {
    throw new DoiError(
      'DOI_BAD_SETTING',
      'doi.storage names a VOSpace container: set doi.storage.url to the address of its service',
    )
  }
  return new VoSpaceStorage(address.uri, url, () => {
    const { storageToken, timeoutMs } = settings.current
    return { token: storageToken, timeoutMs }
  })
}

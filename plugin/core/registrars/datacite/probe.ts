import { bareShoulder, type Doi } from '../../../../crosswalks/doi.js'

/**
 * DataCite has no call that only signs in, and its reads treat a wrong password as no password.
 * But it authorises a write before it validates it. So an attempt to create this DOI, which the
 * `!` makes invalid, tests the password and the prefix and can store nothing.
 */
export function probeDoi(shoulderOrDoi: string): Doi {
  return bareShoulder(shoulderOrDoi).replace(/\/.*/s, '/credentials!check') as Doi
}

export const FOREIGN = 'The DOI or its prefix belongs to another account, or ours is inactive.'

import type { Feature } from '../../core/feature.js'
import { MAIL_PROPERTIES, type MailSettings } from './properties.js'

/** Tells an object's contacts of its new DOI, and the admin of failures. */
export const mail: Feature<MailSettings> = {
  properties: MAIL_PROPERTIES,
  isOn: ({ mailEnabled }) => mailEnabled,
  open: async (core) => (await import('./open.js')).openMail(core),
}

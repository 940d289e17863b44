import { isIP } from 'node:net'
import type { Parsed, PropertyTable } from '../../core/config/properties.js'
import type { Settings } from '../../core/config/settings.js'
import * as value from '../../core/config/values.js'
import type { Core } from '../../core/feature.js'
import { addressList, mailbox } from './addresses.js'

const hostName: value.Parser<string> = (text) => {
  if (isIP(text) || /^[\w.-]+$/.test(text)) return text
  throw new value.Expected('a host name such as smtp.example.org; the port goes in doi.mail.port')
}

export const MAIL_PROPERTIES = {
  mailEnabled: {
    key: 'doi.mail.enabled',
    parse: value.flag,
    default: 'false',
    needs: ['doi.mail.host', 'doi.mail.from'],
    about: "Tells an object's contacts of its new DOI, and the admin of failures.",
  },
  mailHost: { key: 'doi.mail.host', parse: hostName, about: 'The SMTP server.' },
  mailPort: {
    key: 'doi.mail.port',
    parse: value.wholeNumber(1, 65535),
    about: 'Unset, it is 587, or 465 with `doi.mail.secure`.',
  },
  mailSecure: {
    key: 'doi.mail.secure',
    parse: value.flag,
    about: 'TLS from the first byte. Unset, it is on for port 465 alone.',
  },
  mailStartTls: {
    key: 'doi.mail.startTls',
    parse: value.oneOf(['auto', 'always', 'never']),
    default: 'auto',
    about:
      '`always`, `never` or `auto`, which uses STARTTLS where it is offered, insists on it before a password, and does without on loopback.',
  },
  mailUsername: {
    key: 'doi.mail.username',
    parse: value.text,
    needs: ['doi.mail.password'],
    about: 'Unset, the plugin does not sign in.',
  },
  mailPassword: {
    key: 'doi.mail.password',
    parse: value.text,
    secret: true,
    needs: ['doi.mail.username'],
    about: 'Best given as the environment variable `DOI_MAIL_PASSWORD`.',
  },
  mailFrom: {
    key: 'doi.mail.from',
    parse: mailbox,
    about: 'The sender: `doi@example.org`, or `DOI service <doi@example.org>`.',
  },
  mailTo: {
    key: 'doi.mail.to',
    parse: addressList,
    about: 'Addresses that are told of every new DOI, separated by commas.',
  },
  mailAdmin: {
    key: 'doi.mail.admin',
    parse: addressList,
    about: 'Addresses that are told of failures. Unset, those of `doi.mail.to`.',
  },
  mailQuietMs: {
    key: 'doi.mail.digest.quietMs',
    parse: value.wholeNumber(0),
    default: '10000',
    about: 'How long a digest waits for more, once bulk work seems over or a DOI has failed.',
  },
  mailMaxWaitMs: {
    key: 'doi.mail.digest.maxWaitMs',
    parse: value.wholeNumber(1),
    default: '86400000',
    about: 'The longest that a digest waits for bulk work to end.',
  },
} satisfies PropertyTable

export type MailSettings = Settings & Parsed<typeof MAIL_PROPERTIES>
export type MailCore = Core<MailSettings>

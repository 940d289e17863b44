import { CrosswalkError } from '../error.js'
import type { AccessRule, RepositoryObject } from '../object.js'
import type { Field } from '../source/field.js'
import type { Limits } from '../source/limits.js'
import type { Document } from '../source/read-text.js'
import { identifierAt, readXmlDocument } from './document.js'

/** DataONE's schema lets a document do without `dateUploaded`, and some do without more. */
export interface SystemMetadata extends Partial<RepositoryObject> {
  id: string
  accessPolicy: AccessRule[]
  dateUploaded?: string
  dateSysMetadataModified?: string
  serialVersion?: number
  authoritativeMemberNode?: string
  fileName?: string
}

/** From the lowest to the highest; each implies those before it. */
const PERMISSIONS = ['read', 'write', 'changePermission'] as const

/** Reads DataONE system metadata, v1 or v2. The result serves as the `object` of `convert`. */
export async function readSystemMetadata(
  document: Document,
  options: { limits?: Partial<Limits> } = {},
): Promise<SystemMetadata> {
  const root = await readXmlDocument(
    document,
    'systemMetadata',
    'DataONE system metadata',
    options.limits,
  )
  const id = identifierAt(root, 'identifier')
  if (!id)
    throw new CrosswalkError('MISSING_PROPERTY', 'the system metadata has no identifier; add one', {
      line: root.line,
    })
  const archived = root.get('archived')
  const stated: SystemMetadata = {
    id,
    formatId: root.get('formatId'),
    rightsHolder: root.get('rightsHolder'),
    accessPolicy: root.all('accessPolicy/allow').flatMap(accessRules),
    dateUploaded: root.get('dateUploaded'),
    dateSysMetadataModified: root.get('dateSysMetadataModified'),
    seriesId: identifierAt(root, 'seriesId'),
    obsoletes: identifierAt(root, 'obsoletes'),
    obsoletedBy: identifierAt(root, 'obsoletedBy'),
    archived: archived === undefined ? undefined : /^(?:true|1)$/i.test(archived),
    size: wholeNumber(root.get('size')),
    metadataRevision: root.get('checksum'),
    serialVersion: wholeNumber(root.get('serialVersion')),
    authoritativeMemberNode: root.get('authoritativeMemberNode'),
    fileName: root.get('fileName'),
  }
  return Object.fromEntries(
    Object.entries(stated).filter(([, value]) => value !== undefined),
  ) as SystemMetadata
}

/** A rule with no permission that DataONE knows grants nothing. */
function accessRules(allow: Field): AccessRule[] {
  const granted = allow.all('permission').map(({ text }) => text)
  const permission = PERMISSIONS.findLast((each) => granted.includes(each))
  if (!permission) return []
  return allow.all('subject').map(({ rawText }) => ({ subject: rawText.trim(), permission }))
}

function wholeNumber(text: string | undefined): number | undefined {
  return text !== undefined && /^\+?\d+$/.test(text) ? Number(text) : undefined
}

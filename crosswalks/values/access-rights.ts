import type { Rights } from '../record/record.js'
import { foldedKey } from './lookup.js'
import { remember } from './remember.js'

/** OpenAIRE's four access rights, with COAR's codes, DSpace's statuses and the usual words. */
const ACCESS_RIGHTS = [
  [
    'Open Access',
    'openAccess',
    'c_abf2, acceso abierto, acesso aberto, accès libre, libre accès, accès ouvert, accesso aperto, offener Zugang, freier Zugang, accés obert, åpen tilgang, öppen tillgång, otwarty dostęp',
  ],
  [
    'Embargoed Access',
    'embargoedAccess',
    'c_f1cf, embargo, embargoed, acceso embargado, acesso embargado, accès sous embargo',
  ],
  [
    'Restricted Access',
    'restrictedAccess',
    'c_16ec, restricted, acceso restringido, acesso restrito, accès restreint, accesso riservato, eingeschränkter Zugang',
  ],
  [
    'Closed Access',
    'closedAccess',
    'c_14cb, metadata only, metadata only access, acceso cerrado, acesso fechado',
  ],
] as const

const BY_KEY = new Map<string, Rights>(
  ACCESS_RIGHTS.flatMap(([rights, term, others]) =>
    [term, ...others.split(', ')].map(
      (words) =>
        [foldedKey(words), { rights, rightsUri: `info:eu-repo/semantics/${term}` }] as const,
    ),
  ),
)

const VOCABULARY =
  /^(?:info:eu-repo\/semantics|https?:\/\/purl\.org\/(?:coar\/access_right|eprint\/accessRights))\//i

const rightCalled = remember((text) => BY_KEY.get(foldedKey(text.replace(VOCABULARY, ''))))

/** Who may read the work, in the form that OpenAIRE reads. */
export function readAccessRight(text: string): Rights | undefined {
  const found = text.length < 70 ? rightCalled(text) : undefined
  return found && { ...found }
}

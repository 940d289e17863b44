import type { Property } from './record/record.js'
import { remember } from './values/remember.js'

export type Severity = 'error' | 'warning' | 'info'

/** A warning, with what a program needs to count it or act on it. */
export interface Notice {
  code: string
  /** `error`: the record has a stand-in. `warning`: a value is lost or guessed. `info`: it is tidied. */
  severity: Severity
  message: string
  /** It casts doubt on the title, creators, year, publisher or type. */
  citation?: true
}

const CITED = new Set<Property | undefined>([
  'titles',
  'creators',
  'publicationYear',
  'publisher',
  'resourceType',
])

/**
 * The kinds of warning, told by their wording, so that a rule need only say what is wrong. The
 * first that fits counts. One marked `citation` always casts doubt on the citation, and one marked
 * `harmless` never. Any other does where it is about a value that the citation shows.
 */
const KINDS: [string, Severity, RegExp, ('citation' | 'harmless')?][] = [
  ['no-crosswalk', 'error', /no crosswalk reads/, 'citation'],
  ['no-title', 'error', /has no title/, 'citation'],
  [
    'no-creator',
    'error',
    /has no creator|rights holder is not a name|creator is unknown/,
    'citation',
  ],
  ['no-publisher', 'error', /has no publisher/, 'citation'],
  ['year-guessed', 'warning', /has no publication date|the year is taken from/, 'citation'],
  ['creator-guessed', 'warning', /names no author/, 'citation'],
  ['year-only', 'info', /only its year is used/, 'harmless'],
  ['unknown-type', 'warning', /not in the table of types|has no resourceTypeGeneral/, 'citation'],
  ['no-type', 'warning', /has no dc\.type/, 'citation'],
  ['editors-as-creators', 'info', /editors are the creators/],
  ['nameless-creator', 'warning', /creator with no name/, 'citation'],
  ['lost-characters', 'warning', /replacement characters/, 'citation'],
  ['double-encoding', 'warning', /encoded as UTF-8 twice/],
  ['encoding-guessed', 'warning', /Windows-1252|UTF-8|encoding/],
  ['placeholder', 'info', /is a placeholder/],
  [
    'contact-details',
    'info',
    /is taken out of the text|in the place of a name is left out/,
    'harmless',
  ],
  ['different-licences', 'warning', /names different licences/],
  ['bad-identifier', 'warning', /is not a valid|without a name is left out/],
  ['bad-date', 'warning', /is not a date/],
  ['bad-language', 'warning', /is not a language/],
  ['bad-coordinates', 'warning', /latitude|longitude|coordinates|polygon|south bound/i],
  ['bad-reference', 'warning', /refers to the id|only links to|part of a cycle/],
  ['link-left-out', 'warning', /link to .* is left out/],
  ['shortened', 'warning', /is cut to|holds over|only the first|to fit the registrar/],
  ['vocabulary', 'info', /DataCite 4\.6 has no|new in DataCite/],
  ['invalid-value', 'warning', /is left out/],
  ['more-warnings', 'warning', /more warnings than these/],
]

/** A source's own words must not decide the kind. */
const QUOTED = /"(?:[^"\\]|\\.)*"/g
const LINE = /^line \d+, /
const ABOUT_CREATOR = /^line \d+, creator: /

/** Without their lines and quotations, warnings have few wordings. */
const kindOf = remember((wording) => KINDS.find(([, , words]) => words.test(wording)), 300)

export function noticeOf(message: string, about?: Property): Notice {
  const wording = message.slice(0, 1000).replace(LINE, '').replace(QUOTED, '""')
  const [code = 'other', severity = 'warning', , doubt] = kindOf(wording) ?? []
  const isCited = CITED.has(about) || (code === 'bad-reference' && ABOUT_CREATOR.test(message))
  const citation = doubt ? doubt === 'citation' : isCited
  return citation ? { code, severity, message, citation } : { code, severity, message }
}

import { type Crosswalk, selectionOf } from '../engine/crosswalk.js'
import { CrosswalkError, severalRecords } from '../error.js'
import type { Field } from './field.js'
import { type Choose, refuseErrorPage } from './xml-reader.js'

/** The outermost elements of OAI-PMH replies, of CSW's, of harvesters' files, of METS and of an ISO series. */
const ENVELOPES = new Set([
  'OAI-PMH',
  'GetRecord',
  'ListRecords',
  'records',
  'record',
  'oai_datacite',
  'mets',
  'METS',
  'GetRecordByIdResponse',
  'GetRecordsResponse',
  'DS_Series',
])

/** Parts of an envelope whose metadata is about something else: the harvest, a bitstream, or a series' member. */
const NOT_DESCRIPTIVE = new Set(['about', 'header', 'amdSec', 'fileSec', 'structMap', 'composedOf'])

/** Finds the one record of an XML document, which may be the document or lie in an envelope. */
export class RecordFinder {
  root: Field | undefined
  readonly #claim: (element: Field) => Crosswalk | undefined
  #found: { element: Field; crosswalk: Crosswalk } | undefined
  #count = 0
  #lastMets: Field | undefined
  #whyEmpty: string | undefined

  constructor(claim: (element: Field) => Crosswalk | undefined) {
    this.#claim = claim
  }

  readonly choose: Choose = (element) => {
    const isRoot = !this.root
    if (isRoot) refuseErrorPage((this.root = element))
    // OAI-PMH's wrapper has the same name as the root of FGDC and of other formats.
    if (element.name === 'metadata' && element.parent?.name === 'record') return 'enter'
    const crosswalk = this.#claim(element)
    if (crosswalk) return this.#accept(element, crosswalk)
    if (isRoot && element.name.startsWith('GetRecord') && element.name.endsWith('Response'))
      this.#whyEmpty = 'it is a CSW reply without a full ISO or FGDC record'
    if (isRoot) return ENVELOPES.has(element.name) ? 'enter' : 'skip'

    const { status, code } = element.attributes
    if (element.name === 'header' && status === 'deleted')
      this.#whyEmpty = 'its record is marked as deleted'
    if (element.name === 'error' && code) this.#whyEmpty = `it is the OAI-PMH error ${code}`
    return NOT_DESCRIPTIVE.has(element.name) ? 'skip' : 'enter'
  }

  #accept(element: Field, crosswalk: Crosswalk): ReturnType<Choose> {
    if (element.attributes.dspaceType === 'BITSTREAM' && element !== this.root) return 'skip'
    // A METS file describes one item, however many formats it does that in.
    const mets = metsAround(element)
    if (mets && mets === this.#lastMets) return 'skip'
    this.#lastMets = mets
    if (++this.#count > 1) return 'skip'
    this.#found = { element, crosswalk }
    return selectionOf(crosswalk)
  }

  /** The record, once the whole document is read; undefined where no crosswalk knows it. */
  result(): { element: Field; crosswalk: Crosswalk } | undefined {
    if (this.#count > 1) throw severalRecords(this.#count)
    if (!this.#found && this.#whyEmpty) {
      throw new CrosswalkError(
        'NO_RECORD',
        `the source holds no metadata: ${this.#whyEmpty}; fetch a current record`,
      )
    }
    return this.#found
  }
}

function metsAround({ parent }: Field): Field | undefined {
  return !parent || parent.name.toLowerCase() === 'mets' ? parent : metsAround(parent)
}

import type { ComponentChildren, VNode } from 'preact'
import { resolverUrl } from '../../../crosswalks/doi.js'
import type { Creator, DataCiteRecord, DescriptionType } from '../../../crosswalks/index.js'
import { profileOf, spelledOut, titleOf } from '../../../crosswalks/writers/record-values.js'
import type { Abridged } from '../../core/public-record/abridge.js'
import { figure } from '../pages/format.js'
import { CitationCard } from './citation-card.js'
import type { DataLinks } from './data-links.js'
import { DataSection } from './data-section.js'
import { Details, linked } from './details.js'

const HEADINGS: Partial<Record<DescriptionType, string>> = {
  Other: 'Description',
  TechnicalInfo: 'Technical information',
}

interface RecordViewProps extends Abridged {
  dataLinks: DataLinks
  /** The title's element. Default: `h1`. */
  heading?: 'h1' | 'h2'
  notices?: ComponentChildren
  /** Below the citation. */
  formats?: ComponentChildren
}

/** The body of a landing page. It needs the `landing` stylesheet. */
export function RecordView(props: RecordViewProps): VNode {
  const { record, omitted, dataLinks, heading: Heading = 'h1', notices, formats } = props
  const { title, lang = record.language } = titleOf(record)
  const url = resolverUrl(record.doi)
  const kinds = new Set(record.descriptions.map(({ descriptionType }) => descriptionType))
  return (
    <>
      <div class="title-block">
        <p class="eyebrow">
          {spelledOut(record.resourceType.resourceTypeGeneral)} · {record.publicationYear}
          {record.version && ` · Version ${record.version}`}
        </p>
        <Heading lang={lang} dir="auto">
          {title}
        </Heading>
        <ul class="creators" aria-label="Creators">
          {record.creators.map((creator) => (
            <Author creator={creator} />
          ))}
          {omitted?.creators && <li>and {figure(omitted.creators)} more</li>}
        </ul>
        <p class="identifier">
          <span class="badge info">DOI</span> <a href={url}>{url}</a>
        </p>
        {notices}
      </div>
      <div class="record">
        <div>
          <Prose record={record} kind="Abstract" />
          <CitationCard record={record} heading="Cite as">
            {formats}
          </CitationCard>
          <DataSection {...dataLinks} />
          {[...kinds].map((kind) => kind !== 'Abstract' && <Prose record={record} kind={kind} />)}
        </div>
        <Details record={record} />
      </div>
    </>
  )
}

function Author({ creator }: { creator: Creator }): VNode {
  const { name, affiliation = [] } = creator
  const profile = profileOf(creator)
  const isOrcid = /^https?:\/\/orcid\.org\//.test(profile ?? '')
  return (
    <li>
      {isOrcid ? name : linked(name, profile)}
      {isOrcid && (
        <a class="orcid" href={profile} aria-label={`ORCID iD of ${name}`}>
          ORCID
        </a>
      )}
      {affiliation.length > 0 && (
        <span class="affiliation"> ({affiliation.map((each) => each.name).join('; ')})</span>
      )}
    </li>
  )
}

function Prose({ record, kind }: { record: DataCiteRecord; kind: DescriptionType }): VNode | null {
  const texts = record.descriptions.filter(({ descriptionType }) => descriptionType === kind)
  if (texts.length === 0) return null
  return (
    <section class="prose">
      <h2>{HEADINGS[kind] ?? spelledOut(kind)}</h2>
      {texts.map(({ description, lang = record.language }) =>
        description.split(/\n{2,}/).map((paragraph) => (
          <p lang={lang} dir="auto">
            {paragraph}
          </p>
        )),
      )}
    </section>
  )
}

import type { VNode } from 'preact'
import { resolverUrl } from '../../../crosswalks/doi.js'
import type { DataCiteRecord, DescriptionType } from '../../../crosswalks/index.js'
import { FORMATS } from '../../../crosswalks/writers/formats.js'
import { profileOf, spelledOut, titleOf } from '../../../crosswalks/writers/record-values.js'
import { figure } from '../../web/pages/format.js'
import type { Frame } from '../../web/pages/frame.js'
import { Layout } from '../../web/pages/layout.js'
import { CitationCard } from './citation-card.js'
import { DataSection } from './data-section.js'
import { Details, linked, newerVersionOf } from './details.js'
import type { DataLinks } from './files.js'
import { Head } from './head.js'
import type { LandingView } from './view.js'

const HEADINGS: Partial<Record<DescriptionType, string>> = {
  Other: 'Description',
  TechnicalInfo: 'Technical information',
}

interface LandingPageProps {
  frame: Frame
  landing: LandingView
  dataLinks: DataLinks
}

export function LandingPage({ frame, landing, dataLinks }: LandingPageProps): VNode {
  const { record, object, published, omitted } = landing
  const { title, lang = record.language } = titleOf(record)
  const url = resolverUrl(record.doi)
  const newer = newerVersionOf(record)
  const kinds = new Set(record.descriptions.map(({ descriptionType }) => descriptionType))
  const head = <Head landing={landing} dataLinks={dataLinks} />
  return (
    <Layout frame={frame} title={title} styles={['landing']} scripts={['landing']} head={head} wide>
      <div class="title-block">
        <p class="eyebrow">
          {spelledOut(record.resourceType.resourceTypeGeneral)} · {record.publicationYear}
          {record.version && ` · Version ${record.version}`}
        </p>
        <h1 lang={lang} dir="auto">
          {title}
        </h1>
        <ul class="creators" aria-label="Creators">
          {record.creators.map((creator) => (
            <li>{linked(creator.name, profileOf(creator))}</li>
          ))}
          {omitted?.creators && <li>and {figure(omitted.creators)} more</li>}
        </ul>
        <p class="identifier">
          <span class="badge info">DOI</span> <a href={url}>{url}</a>
        </p>
        {!published && (
          <p class="notice info">This DOI is not registered yet, so its link may not work.</p>
        )}
        {omitted && (
          <p class="notice">
            This page shows a long record in part.{' '}
            <a href="?format=datacite-xml">Download all of it</a>.
          </p>
        )}
        {newer && <p class="notice warning">There is a newer version: {newer}</p>}
        {object.archived && <p class="notice">The repository has archived this item.</p>}
      </div>
      <div class="record">
        <div>
          <CitationCard record={record} heading="Cite as">
            <ul class="formats" aria-label="Downloads of the citation and the metadata">
              {FORMATS.map(({ name, label }) => (
                <li>
                  <a href={`?format=${name}`}>{label}</a>
                </li>
              ))}
            </ul>
          </CitationCard>
          <Prose record={record} kind="Abstract" />
          <DataSection {...dataLinks} />
          {[...kinds].map((kind) => kind !== 'Abstract' && <Prose record={record} kind={kind} />)}
        </div>
        <Details record={record} />
      </div>
    </Layout>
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

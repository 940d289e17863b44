import type { ComponentChild, VNode } from 'preact'
import type {
  DataCiteRecord,
  FundingReference,
  GeoLocation,
  RelatedIdentifier,
  RelationType,
  Rights,
} from '../../../crosswalks/index.js'
import {
  keywordsOf,
  profileOf,
  spelledOut,
  titleOf,
  urlOfRelated,
  webUrl,
} from '../../../crosswalks/writers/record-values.js'
import { formatSize, languageName } from '../pages/format.js'

const VERSION_LABELS: Partial<Record<RelationType, string>> = {
  IsPreviousVersionOf: 'Newer version',
  IsObsoletedBy: 'Newer version',
  IsNewVersionOf: 'Earlier version',
  Obsoletes: 'Earlier version',
  IsVersionOf: 'All versions',
  HasVersion: 'Version',
}

const LONGEST_LICENCE_NAME = 120
/** Of one fact's values. Any more are folded away. */
const MOST_SHOWN = 8

type Fact = [name: string, values: ComponentChild[]]

export function linked(text: string, url: string | null | undefined): ComponentChild {
  return url ? <a href={url}>{text}</a> : text
}

export function newerVersionOf(record: DataCiteRecord): ComponentChild {
  const newer = record.relatedIdentifiers.find(
    ({ relationType }) => VERSION_LABELS[relationType] === VERSION_LABELS.IsPreviousVersionOf,
  )
  return newer && relatedLink(newer)
}

/** The record's lesser facts, beside the text or below it. */
export function Details({ record }: { record: DataCiteRecord }): VNode {
  const { dates, rightsList, geoLocations, relatedIdentifiers, contributors, titles } = record
  const versions = relatedIdentifiers.filter(({ relationType }) => VERSION_LABELS[relationType])
  const others = relatedIdentifiers.filter(({ relationType }) => !VERSION_LABELS[relationType])
  const main = titleOf(record)
  const about: Fact[] = [
    ['Publisher', [record.publisher.name]],
    ['Year', [record.publicationYear]],
    ['Licence', rightsList.map(licence)],
    ['Place', geoLocations.map(place)],
    ...grouped(dates, (each) => [spelledOut(each.dateType), each.date.replace('/', ' to ')]),
    ['Keywords', [keywordsOf(record).join(', ')]],
    [
      'Other titles',
      titles.map((each) => each !== main && <span lang={each.lang}>{each.title}</span>),
    ],
    ...grouped(contributors, (each) => [
      each.contributorType === 'Other' ? 'Contributor' : spelledOut(each.contributorType),
      linked(each.name, profileOf(each)),
    ]),
    ['Funding', record.fundingReferences.map(funding)],
    ['Language', [record.language && languageName(record.language)]],
    ['Size', record.sizes.map(readableSize)],
  ]
  return (
    <div class="details">
      <Facts heading="Details" facts={about} />
      <Facts
        heading="Versions"
        facts={[
          ['This version', [record.version]],
          ...grouped(versions, (each) => [
            VERSION_LABELS[each.relationType] as string,
            relatedLink(each),
          ]),
        ]}
      />
      <Facts
        heading="Related works"
        facts={grouped(others, (each) => [spelledOut(each.relationType), relatedLink(each)])}
      />
    </div>
  )
}

function Facts({ heading, facts }: { heading: string; facts: Fact[] }): VNode | null {
  const stated = facts
    .map(([name, values]): Fact => [name, values.filter(Boolean)])
    .filter(([, values]) => values.length > 0)
  if (stated.length === 0) return null
  return (
    <section>
      <h2>{heading}</h2>
      <dl class="facts">
        {stated.map(([name, values]) => (
          <>
            <dt>{name}</dt>
            {values.slice(0, MOST_SHOWN).map((value) => (
              <dd>{value}</dd>
            ))}
            {values.length > MOST_SHOWN && (
              <dd>
                <details>
                  <summary>{values.length - MOST_SHOWN} more</summary>
                  {values.slice(MOST_SHOWN).map((value) => (
                    <div>{value}</div>
                  ))}
                </details>
              </dd>
            )}
          </>
        ))}
      </dl>
    </section>
  )
}

function grouped<Item>(items: Item[], read: (item: Item) => [string, ComponentChild]): Fact[] {
  const facts = new Map<string, ComponentChild[]>()
  for (const [name, value] of items.map(read)) {
    if (!facts.has(name)) facts.set(name, [])
    facts.get(name)?.push(value)
  }
  return [...facts]
}

function readableSize(size: string): ComponentChild {
  const bytes = /^(\d{4,16}) ?(?:bytes?|B)$/.exec(size)?.[1]
  return bytes ? <span title={size}>{formatSize(Number(bytes))}</span> : size
}

function relatedLink(related: RelatedIdentifier): ComponentChild {
  return linked(related.relatedIdentifier, urlOfRelated(related))
}

/** Real metadata often has the whole of its terms where a licence's name would stand. */
function licence({ rights, rightsIdentifier, rightsUri }: Rights): ComponentChild {
  const url = webUrl(rightsUri)
  const short = rightsIdentifier ?? rightsUri ?? ''
  if (!rights || rights.length <= LONGEST_LICENCE_NAME) return linked(rights ?? short, url)
  return (
    <>
      {linked(short, url)}
      <details>
        <summary>Terms of use</summary>
        {rights}
      </details>
    </>
  )
}

function funding({
  funderName,
  awardTitle,
  awardNumber,
  awardUri,
}: FundingReference): ComponentChild {
  return linked([funderName, awardTitle, awardNumber].filter(Boolean).join(', '), webUrl(awardUri))
}

const latitude = (degrees: number): string =>
  `${Math.abs(degrees)}°\u00a0${degrees < 0 ? 'S' : 'N'}`
const longitude = (degrees: number): string =>
  `${Math.abs(degrees)}°\u00a0${degrees < 0 ? 'W' : 'E'}`

function place(location: GeoLocation): VNode {
  const { geoLocationPoint: point, geoLocationBox: box, geoLocationPolygons = [] } = location
  const extents = [
    point && `${latitude(point.pointLatitude)}, ${longitude(point.pointLongitude)}`,
    box && `${latitude(box.southBoundLatitude)} to ${latitude(box.northBoundLatitude)}`,
    box && `${longitude(box.westBoundLongitude)} to ${longitude(box.eastBoundLongitude)}`,
    ...geoLocationPolygons.map(
      ({ polygonPoints }) => `An area with ${polygonPoints.length - 1} corners`,
    ),
  ]
  return (
    <>
      {location.geoLocationPlace}
      {extents.map((extent) => extent && <span class="extent">{extent}</span>)}
    </>
  )
}

import type { VNode } from 'preact'
import { oneLine } from '../../../crosswalks/values/text.js'
import { abstractOf, keywordsOf, titleOf } from '../../../crosswalks/writers/record-values.js'
import { toSchemaOrg } from '../../../crosswalks/writers/schema-org.js'
import type { DataLinks } from '../../web/record/data-links.js'
import { signpostsOf } from './signposts.js'
import type { LandingView } from './view.js'

/** What the page tells search engines, reference managers and harvesters. */
export function Head({
  landing,
  dataLinks,
}: {
  landing: LandingView
  dataLinks: DataLinks
}): VNode {
  const { record, url } = landing
  const abstract = oneLine(abstractOf(record)?.description ?? '')
  const tags = {
    description: [abstract.replace(/^(.{300}).+$/su, '$1…')],
    citation_title: [titleOf(record).title],
    citation_author: record.creators.map(({ name }) => name),
    citation_publication_date: [String(record.publicationYear)],
    citation_publisher: [record.publisher.name],
    citation_doi: [record.doi],
    citation_abstract: [abstract],
    citation_keywords: [keywordsOf(record).join('; ')],
    citation_language: [record.language],
    'DC.identifier': [`doi:${record.doi}`],
    'DC.type': [record.resourceType.resourceTypeGeneral],
  }
  // HTML entities mean nothing in a script element, and `</script>` or `<!--` would end it.
  const jsonLd = JSON.stringify(toSchemaOrg(record, url, dataLinks.downloads)).replaceAll(
    '<',
    '\\u003c',
  )
  return (
    <>
      {Object.entries(tags).map(([name, values]) =>
        values.filter(Boolean).map((content) => <meta name={name} content={content} />),
      )}
      <link rel="canonical" href={url} />
      {signpostsOf(landing, dataLinks).map((signpost) => (
        <link {...signpost} />
      ))}
      <script type="application/ld+json" dangerouslySetInnerHTML={{ __html: jsonLd }} />
    </>
  )
}

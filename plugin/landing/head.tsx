import type { VNode } from 'preact'
import { oneLine } from '../../crosswalks/values/text.js'
import type { Landing } from './formats/index.js'
import { toSchemaOrg } from './formats/schema-org.js'
import type { Holdings } from './holdings.js'
import { abstractOf, keywordsOf, titleOf } from './reading.js'
import { signpostsOf } from './signposts.js'

/** What the page tells search engines, reference managers and harvesters. */
export function Head({ landing, holdings }: { landing: Landing; holdings: Holdings }): VNode {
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
  const jsonLd = JSON.stringify(toSchemaOrg(record, url, holdings)).replaceAll('<', '\\u003c')
  return (
    <>
      {Object.entries(tags).map(([name, values]) =>
        values.filter(Boolean).map((content) => <meta name={name} content={content} />),
      )}
      <link rel="canonical" href={url} />
      {signpostsOf(landing, holdings).map((signpost) => (
        <link {...signpost} />
      ))}
      <script type="application/ld+json" dangerouslySetInnerHTML={{ __html: jsonLd }} />
    </>
  )
}

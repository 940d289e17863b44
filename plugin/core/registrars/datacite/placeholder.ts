import type { Doi } from '../../../../crosswalks/doi.js'

/** MDS takes only valid XML, even for a draft. `(:unas)` is DataCite's code for "unassigned". */
export function placeholder(doi: Doi): string {
  return `<?xml version="1.0" encoding="UTF-8"?>
<resource xmlns="http://datacite.org/schema/kernel-4" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://datacite.org/schema/kernel-4 https://schema.datacite.org/meta/kernel-4.6/metadata.xsd">
  <identifier identifierType="DOI">${doi}</identifier>
  <creators><creator><creatorName>(:unas)</creatorName></creator></creators>
  <titles><title>(:unas)</title></titles>
  <publisher>(:unas)</publisher>
  <publicationYear>${new Date().getUTCFullYear()}</publicationYear>
  <resourceType resourceTypeGeneral="Other">(:unas)</resourceType>
</resource>
`
}

/** An ISO record with a title, and these elements in its citation, its resource and itself. */
export const isoWith = ({ citation = '', resource = '', record = '' }) =>
  `<MD_Metadata>${record}<identificationInfo><MD_DataIdentification><citation><CI_Citation><title>Tides</title>${citation}</CI_Citation></citation>${resource}</MD_DataIdentification></identificationInfo></MD_Metadata>`

export const isoParty = (name, role) =>
  `<CI_ResponsibleParty><organisationName><CharacterString>${name}</CharacterString></organisationName><role><CI_RoleCode codeListValue="${role}"/></role></CI_ResponsibleParty>`

/** An FGDC record with a title, and these elements in its citation and its `idinfo`. */
export const fgdcWith = (citation, idinfo = '') =>
  `<metadata><idinfo><citation><citeinfo><title>Tides</title>${citation}</citeinfo></citation>${idinfo}</idinfo></metadata>`

/** A schema.org Dataset with a name, and these keys. */
export const datasetWith = (keys) => ({
  '@context': 'https://schema.org',
  '@type': 'Dataset',
  name: 'Tides',
  ...keys,
})

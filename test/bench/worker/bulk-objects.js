// Each object is made from its id, and nothing is kept, so that the memory is the plugin's.
export const PUBLISHER = 'Example Data Repository'

export const objectOf = (id) => ({
  id,
  formatId: 'http://www.openarchives.org/OAI/2.0/oai_dc/',
  rightsHolder: 'Bay Lab',
  dateUploaded: '2020-01-01',
  accessPolicy: [{ subject: 'public', permission: 'read' }],
  url: `https://repo.example.org/${id}`,
})

export const metadataOf = (id) => ({
  'dc.title': `Readings of ${id}`,
  'dc.creator': 'Lee, Ada',
  'dc.type': 'Dataset',
})

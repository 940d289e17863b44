import type { ResourceTypeGeneral } from '../record/vocabularies.js'

/** The types of work that are read. Beside Dataset, they are those that the landing pages write. */
export const GENERAL_TYPES = new Map<string, ResourceTypeGeneral>([
  ['Dataset', 'Dataset'],
  ['AudioObject', 'Sound'],
  ['Book', 'Book'],
  ['Chapter', 'BookChapter'],
  ['Collection', 'Collection'],
  ['CreativeWork', 'Other'],
  ['ImageObject', 'Image'],
  ['MediaObject', 'Audiovisual'],
  ['Periodical', 'Journal'],
  ['Report', 'Report'],
  ['Review', 'PeerReview'],
  ['ScholarlyArticle', 'JournalArticle'],
  ['SoftwareSourceCode', 'Software'],
  ['Thesis', 'Dissertation'],
])

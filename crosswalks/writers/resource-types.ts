import type { DataCiteRecord } from '../record/record.js'
import type { ResourceTypeGeneral } from '../record/vocabularies.js'

interface TypeNames {
  schemaOrg: string
  csl: string
  ris: string
}

const OTHER: TypeNames = { schemaOrg: 'CreativeWork', csl: 'document', ris: 'GEN' }

const TYPE_NAMES: Partial<Record<ResourceTypeGeneral, TypeNames>> = {
  Audiovisual: { schemaOrg: 'MediaObject', csl: 'motion_picture', ris: 'MPCT' },
  Book: { schemaOrg: 'Book', csl: 'book', ris: 'BOOK' },
  BookChapter: { schemaOrg: 'Chapter', csl: 'chapter', ris: 'CHAP' },
  Collection: { schemaOrg: 'Collection', csl: 'collection', ris: 'GEN' },
  ComputationalNotebook: { schemaOrg: 'SoftwareSourceCode', csl: 'software', ris: 'COMP' },
  ConferencePaper: { schemaOrg: 'ScholarlyArticle', csl: 'paper-conference', ris: 'CPAPER' },
  ConferenceProceeding: { schemaOrg: 'Book', csl: 'book', ris: 'CONF' },
  DataPaper: { schemaOrg: 'ScholarlyArticle', csl: 'article-journal', ris: 'JOUR' },
  Dataset: { schemaOrg: 'Dataset', csl: 'dataset', ris: 'DATA' },
  Dissertation: { schemaOrg: 'Thesis', csl: 'thesis', ris: 'THES' },
  Image: { schemaOrg: 'ImageObject', csl: 'graphic', ris: 'FIGURE' },
  Journal: { schemaOrg: 'Periodical', csl: 'periodical', ris: 'JFULL' },
  JournalArticle: { schemaOrg: 'ScholarlyArticle', csl: 'article-journal', ris: 'JOUR' },
  PeerReview: { schemaOrg: 'Review', csl: 'review', ris: 'GEN' },
  Preprint: { schemaOrg: 'ScholarlyArticle', csl: 'article', ris: 'UNPB' },
  Report: { schemaOrg: 'Report', csl: 'report', ris: 'RPRT' },
  Software: { schemaOrg: 'SoftwareSourceCode', csl: 'software', ris: 'COMP' },
  Sound: { schemaOrg: 'AudioObject', csl: 'song', ris: 'SOUND' },
  Standard: { schemaOrg: 'CreativeWork', csl: 'standard', ris: 'STAND' },
}

/** What each vocabulary calls the record's resource type. */
export function kindOf({ resourceType }: DataCiteRecord): TypeNames {
  return TYPE_NAMES[resourceType.resourceTypeGeneral] ?? OTHER
}

/** A table that is there must have its `key` columns. Any other that it lacks reads as null. */
export type Kind = 'key' | 'number' | 'text' | 'time' | 'shape'

const TIMESTAMPS = { recdatecreated: 'time', recdatemodified: 'time' } as const

/** Every column that is ever read, as the current layout spells it. */
export const TABLES = {
  datasets: {
    datasetid: 'key',
    collectionunitid: 'key',
    datasettypeid: 'key',
    datasetname: 'text',
    notes: 'text',
    embargoid: 'number',
    doi: 'text',
    ...TIMESTAMPS,
  },
  datasettypes: { datasettypeid: 'key', datasettype: 'key' },
  datasetpis: { datasetid: 'key', contactid: 'key', piorder: 'number', ...TIMESTAMPS },
  datasetdoi: { datasetid: 'key', doi: 'text', published: 'number', ...TIMESTAMPS },
  embargo: { embargoid: 'key', embargodate: 'time' },
  collectionunits: {
    collectionunitid: 'key',
    siteid: 'key',
    handle: 'text',
    collunitname: 'text',
    colldate: 'time',
    notes: 'text',
    ...TIMESTAMPS,
  },
  sites: {
    siteid: 'key',
    sitename: 'text',
    sitedescription: 'text',
    latitudenorth: 'number',
    latitudesouth: 'number',
    longitudeeast: 'number',
    longitudewest: 'number',
    geog: 'shape',
    ...TIMESTAMPS,
  },
  contacts: {
    contactid: 'key',
    aliasid: 'number',
    contactname: 'key',
    familyname: 'text',
    givennames: 'text',
    email: 'text',
    address: 'text',
  },
  externalcontacts: { contactid: 'key', extdatabaseid: 'key', identifier: 'text' },
  externaldatabases: { extdatabaseid: 'key', extdatabasename: 'text' },
  collectors: { collectionunitid: 'key', contactid: 'key', collectororder: 'number' },
  chronologies: {
    chronologyid: 'key',
    collectionunitid: 'key',
    contactid: 'number',
    agetypeid: 'number',
    isdefault: 'number',
    agemodel: 'text',
  },
  chroncontrols: { chroncontrolid: 'number', chronologyid: 'number' },
  geochroncontrols: { chroncontrolid: 'number', geochronid: 'number' },
  externalgeochronology: { geochronid: 'number', extdatabaseid: 'number', identifier: 'text' },
  constituentdatabases: { databaseid: 'key', databasename: 'text', contactid: 'number' },
  datasetdatabases: { datasetid: 'key', databaseid: 'key' },
  datasetsubmissions: {
    submissionid: 'key',
    datasetid: 'key',
    databaseid: 'number',
    contactid: 'number',
    submissiondate: 'time',
    ...TIMESTAMPS,
  },
  datasetpublications: { datasetid: 'key', publicationid: 'key', ...TIMESTAMPS },
  publications: { publicationid: 'key', year: 'text', citation: 'text', doi: 'text' },
  publicationauthors: {
    publicationid: 'key',
    authororder: 'number',
    familyname: 'text',
    initials: 'text',
    contactid: 'number',
  },
  samples: {
    sampleid: 'key',
    datasetid: 'key',
    analysisunitid: 'number',
    samplename: 'text',
    sampledate: 'time',
    analysisdate: 'time',
    labnumber: 'text',
    preparationmethod: 'text',
    taxonid: 'number',
    notes: 'text',
    ...TIMESTAMPS,
  },
  sampleanalysts: { sampleid: 'key', contactid: 'key', analystorder: 'number' },
  analysisunits: {
    analysisunitid: 'key',
    analysisunitname: 'text',
    depth: 'number',
    thickness: 'number',
  },
  sampleages: {
    sampleid: 'key',
    chronologyid: 'key',
    age: 'number',
    ageyounger: 'number',
    ageolder: 'number',
  },
  data: { sampleid: 'key', variableid: 'key', value: 'number' },
} as const satisfies Record<string, Record<string, Kind>>

export type TableName = keyof typeof TABLES

/** Without these, no record could be right. Any other that is missing reads as empty. */
export const REQUIRED: readonly TableName[] = [
  'datasets',
  'datasettypes',
  'datasetpis',
  'collectionunits',
  'sites',
  'contacts',
]

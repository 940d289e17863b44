/** Joins `b`, the constituent database of the dataset `:id`: as listed, else as last submitted to. */
export const CONSTITUENT_JOIN = `
  left join {constituentdatabases} b on b.databaseid = coalesce(
    (select min(databaseid) from {datasetdatabases} t where datasetid = :id),
    (select databaseid from {datasetsubmissions} t
     where datasetid = :id and databaseid is not null
     order by coalesce(submissiondate, '') desc, submissionid desc limit 1))`

// The fields that are read. Sites add qualifiers of their own and hide them from readers, so a
// field that is not named here never leaves the repository.

const words = (list: string): string[] => list.trim().split(/\s+/)
const qualified = (element: string, qualifiers: string): string[] =>
  words(qualifiers).map((qualifier) => `${element}.${qualifier}`)

const LANGUAGES = 'en eng de ger deu fr fre fra es spa pt por it ita nl dut'
export const LANGUAGE_QUALIFIERS: ReadonlySet<string> = new Set(words(LANGUAGES))

export const FIELDS = {
  authors: words('dc.contributor.author dc.creator dc.creator.author'),
  corporateAuthors: words(
    'dc.contributor.corporatename dc.contributor.corporateauthor dc.creator.corporate',
  ),
  editors: ['dc.contributor.editor'],
  advisors: ['dc.contributor.advisor'],
  supervisors: ['dc.contributor.supervisor'],
  translators: ['dc.contributor.translator'],
  otherContributors: ['dc.contributor', ...qualified('dc.contributor', 'illustrator other')],
  rightsHolders: words('dc.rights.holder dc.rights.rightsholder'),
  grantors: words(`thesis.degree.grantor dc.degree.grantor dc.thesis.degreegrantor dc.thesis.grantor
    dc.contributor.grantor dc.publisher.grantor etd.degree.grantor etdms.degree.grantor
    uketdterms.institution thesis.grantor`),
  degrees: words('thesis.degree.name thesis.degree.level dc.degree.name dc.type.qualificationname'),
  title: ['dc.title'],
  otherTitles: qualified(
    'dc.title',
    `alternative subtitle translated other original abbreviated short ${LANGUAGES}`,
  ),
  publisher: words('dc.publisher dc.publisher.name publisher.name'),
  types: [
    'dc.type',
    ...qualified('dc.type', 'coar driver openaire dini dcmi genre uri publication'),
    'oaire.resourcetype',
  ],
  subjects: [
    'dc.subject',
    ...qualified(
      'dc.subject',
      `other keyword keywords classification lcsh lcc ddc udc mesh decs jel msc pacs acm fast aat tgm gnd rvk
      rameau agrovoc unesco ocde oecd fos anzsrc cnpq lemb ysa yso sdg pqcontrolled pquncontrolled ${LANGUAGES}`,
    ),
  ],
  dates: [
    'dc.date',
    ...qualified(
      'dc.date',
      'issued available accessioned accepted copyright created submitted updated valid',
    ),
  ],
  embargoEnds:
    words(`dc.date.embargoend dc.date.embargoenddate dc.date.embargountil dc.date.embargoeduntil
    dc.date.embargo dc.embargo.liftdate dc.rights.embargoenddate datacite.available`),
  coverage: words('dc.coverage dc.coverage.spatial dc.coverage.temporal'),
  languages: words('dc.language.iso dc.language.rfc3066 dc.language'),
  identifiers: [
    'dc.identifier',
    ...qualified(
      'dc.identifier',
      'uri url doi handle hdl urn ark isbn eisbn ismn sici govdoc other arxiv pmid pmcid pubmed scopus isi wos oclc',
    ),
  ],
  issns:
    words(`dc.identifier.issn dc.identifier.eissn dc.identifier.pissn dc.identifier.essn dc.relation.issn
    dc.relation.eissn dc.source.issn prism.issn creativeworkseries.issn`),
  relations: [
    'dc.relation',
    ...qualified(
      'dc.relation',
      `uri url doi publisherversion ispartof ispartofseries haspart isversionof hasversion isformatof hasformat
      isbasedon references isreferencedby replaces isreplacedby requires isrequiredby cites iscitedby
      issupplementto issupplementedby iscontinuedby continues isnewversionof ispreviousversionof ispublishedin
      isdocumentedby documents iscompiledby compiles isvariantformof isoriginalformof isidenticalto hasmetadata
      ismetadatafor reviews isreviewedby isderivedfrom issourceof describes isdescribedby obsoletes
      isobsoletedby collects iscollectedby hastranslation istranslationof`,
    ),
  ],
  sources: words('dc.source dc.source.uri'),
  citedWorks: ['dc.identifier.citedreference'],
  journalTitles:
    words(`dc.relation.journal dc.relation.ispartofjournal dc.relation.journaltitle dc.source.journaltitle
    dc.source.journal dc.source.title dc.identifier.journal dc.journal.title dc.citation.journaltitle
    dc.bibliographiccitation.journaltitle oaire.citation.title oaire.citationtitle prism.publicationname journal.title`),
  volumes:
    words(`oaire.citation.volume oaire.citationvolume dc.citation.volume dc.source.volume dc.identifier.volume
    dc.relation.volume dc.bibliographiccitation.volume prism.volume publicationvolume.volumenumber`),
  issues:
    words(`oaire.citation.issue oaire.citationissue dc.citation.issue dc.source.issue dc.identifier.issue
    dc.relation.issue dc.bibliographiccitation.issue prism.number publicationissue.issuenumber`),
  firstPages:
    words(`oaire.citation.startpage oaire.citationstartpage dc.citation.spage dc.source.beginpage
    dc.identifier.spage dc.bibliographiccitation.firstpage prism.startingpage`),
  lastPages: words(`oaire.citation.endpage oaire.citationendpage dc.citation.epage dc.source.endpage
    dc.identifier.epage dc.bibliographiccitation.lastpage prism.endingpage`),
  sizes: ['dc.format.extent'],
  formats: words('dc.format dc.format.mimetype dc.format.medium'),
  version: ['dc.description.version'],
  rights: [
    'dc.rights',
    ...qualified(
      'dc.rights',
      'license licence cc creativecommons copyright statement uri url access accessrights accesslevel coar',
    ),
    ...words('oaire.licensecondition datacite.rights others.access-status'),
  ],
  abstracts: ['dc.description.abstract', ...qualified('dc.description', 'resumo resumen summary')],
  descriptions: words('dc.description dc.description.tableofcontents'),
  funders: words(
    'dc.description.sponsorship dc.contributor.funder dc.contributor.sponsor oaire.fundername project.funder.name',
  ),
  grants: words('dc.relation.projectid dc.relation.grantagreement oaire.awardnumber'),
} satisfies Record<string, string[]>

export const READ_FIELDS: ReadonlySet<string> = new Set(Object.values(FIELDS).flat())

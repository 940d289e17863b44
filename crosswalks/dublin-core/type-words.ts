import { once } from '../once.js'
import { RESOURCE_TYPES, type ResourceTypeGeneral } from '../record/vocabularies.js'
import { folded, foldedKey } from '../values/lookup.js'

/**
 * The terms of COAR (by label and by code), `info:eu-repo`, EPrints and DINI, and the usual words
 * in the main European languages. Case, accents, spaces and punctuation do not count.
 */
const WORDS: Partial<Record<ResourceTypeGeneral, string>> = {
  Audiovisual: 'c_8a7e, c_12ce, film, movie, video recording, vidéo, vídeo',
  Book: 'c_2f33, books, monograph, edited book, edited volume, ebook, textbook, Buch, Monographie, Sammelband, livre, ouvrage, libro, livro, monografía, boek, książka, bok, kirja, llibre',
  BookChapter: `c_3248, book part, book item, book section, book contribution, contribution to book, chapter, part of book, chapter in book, Buchkapitel, Buchbeitrag
    Teil eines Buches, Sammelwerksbeitrag, chapitre, chapitre de livre, chapitre d'ouvrage, capítulo, capítulo de libro
    parte de libro, capítulo de livro, parte de livro, capitolo di libro, contributo in volume, hoofdstuk, boekdeel, rozdział
    Kapitel, kapitola v knize, capítol de llibre, bokkapitel`,
  ComputationalNotebook: 'Jupyter notebook',
  ConferencePaper: `c_5794, c_c94f, c_18cp, conference object, conference item, conference contribution, conference output
    conference or workshop item, conference article, proceedings paper, paper in proceedings, inproceedings, Konferenzbeitrag
    Konferenzveröffentlichung, Tagungsbeitrag, communication dans un congrès, ponencia, comunicación de congreso
    documento de conferencia, trabalho apresentado em evento, artigo de conferência, contributo in atti di convegno`,
  ConferenceProceeding:
    'c_f744, conference proceedings, proceedings, Tagungsband, Konferenzband, actes de colloque, actas de congreso',
  DataPaper: 'c_beb9',
  Dataset: `c_ddb1, data, datasets, research data, data collection, database, corpus, Forschungsdaten, Datensatz, jeu de données, données
    conjunto de datos, datos, datos de investigación, conjunto de dados, dados, dati, onderzoeksdata`,
  Dissertation: `c_46ec, c_7a1f, c_bdcc, c_db06, theses, ETD, PhD, doctoral, habilitation, Habilitationsschrift, Hochschulschrift
    mémoire, trabajo de grado, trabajo fin de grado, trabajo de fin de grado, trabajo fin de máster, trabajo de fin de máster
    proyecto fin de carrera, trabalho de conclusão de curso, TCC, proefschrift, scriptie, rozprawa doktorska, praca doktorska
    praca magisterska, examensarbete, väitöskirja, pro gradu, opinnäytetyö, disertační práce, diplomová práce, bakalářská práce
    praca licencjacka, praca inżynierska, szakdolgozat, diplomamunka, diplomityö, kandidaatintyö, treball de fi de grau
    treball de fi de màster, treball final de grau, diplomski rad, završni rad, disertacija, skripsi, disertasi, วิทยานิพนธ์, 学位论文, 学位論文, διδακτορική διατριβή
    диссертация, yüksek lisans, yüksek lisans tezi, doktora, doktora tezi`,
  Image:
    'c_c513, c_ecc8, photograph, photo, picture, figure, illustration, drawing, Bild, Foto, Fotografie, photographie, imagen, fotografía, imagem, immagine, afbeelding',
  InteractiveResource: 'c_e9a0, c_7ad9, c_e059, website',
  Journal:
    'c_0640, periodical item, periodical volume, journal issue, periodical, Zeitschrift, revue, revista, rivista, tijdschrift',
  JournalArticle: `c_6501, c_2df8fbb1, c_dcae04bc, c_7bab, c_3e5a, articles, journal articles, research article, review article
    original article, scientific article, scholarly article, peer-reviewed article, refereed article, article in journal
    journal (paginated), journal (on-line/unpaginated), journal paper, journal contribution, contribution to journal, submitted journal article, Artikel, Aufsatz, Zeitschriftenartikel
    Zeitschriftenaufsatz, wissenschaftlicher Artikel, article de revue, article scientifique, article dans une revue
    article de périodique, artículo, artículo de revista, artículo científico, artículo de investigación, artigo
    artigo de periódico, artigo científico, artigo de revista, articolo, articolo su rivista, articolo in rivista
    tijdschriftartikel, artykuł, artikkel, tidsskriftartikkel, artikkeli, článek, статья, άρθρο, makale, članak`,
  Model: 'c_12cc, c_12cd, cartographic material, Karte, carte, mapa',
  Other: 'c_1843, c_18cw, musical notation',
  OutputManagementPlan: 'c_ab20, data management plan',
  Preprint: 'c_816b, prépublication',
  Report:
    'c_93fc, c_18gh, c_18ws, c_18ww, c_18wq, c_186u, c_18op, c_18hj, c_ba1f, reports, report part, project deliverable, deliverable, rapportage, verslag, отчет',
  Software: 'c_5ce6, c_c950, research software, source code, computer program, logiciel',
  Sound: 'c_18cc, c_18cd, audio, sound recording, audio recording, podcast, Tonaufnahme',
  Text: `c_18cf, c_8042, c_6670, c_18co, c_efa0, c_ba08, c_b239, c_545b, c_15cd, c_8544, c_998f, c_0040, c_71bd, poster
    conference poster, review, book review, editorial, letter, patent, lecture, manuscript, newspaper article, magazine article
    news, newspaper, news article, comment, commentary, postprint, student work, student paper, graduate student work, abstract
    newsletter, essay, annotation, discussion paper, contribution to periodical, technical documentation, Arbeitspapier
    article de presse, Zeitungsartikel, artículo de prensa, reseña de libro, thesis proposal
    Rezension, texte, document de travail, compte rendu, texto, documento de trabajo, reseña, documento de trabalho, resenha, testo, tekst`,
  Workflow: 'c_393c',
}

/** The word that a longer name begins or ends with: `Master's thesis`, `Informe técnico`. */
const HEAD_WORDS: [RegExp, ResourceTypeGeneral][] = [
  [
    /(?:(?<!syn|hypo|pros|paren|anti)thes[ie]s|dissertation|(?:master|bachelor|diplom|doktor|magister|abschluss)[ -]?arbeit|av?handling|afhandling|(?:master|bachelor)(?:oppgave|scriptie|proef))$|^(?:theses? (?:de|d')|these$|tesis|teses?\b|tesi\b|dissertacao|memoire de|(?:thesis|dissertation)[ -]+repro)/,
    'Dissertation',
  ],
  [
    /(?:\breport|bericht|rapport|raport|raportti)$|^(?:rapport|informe|reporte|relatorio|rapporto|relazione)\b/,
    'Report',
  ],
  [
    /(?:journal|research|scientific|reviewed|academic) article$|^αρθρ[αο] σε .*περιοδικ/,
    'JournalArticle',
  ],
  [/(?<!road|mind|concept|site|heat) map$/, 'Model'],
  [/ data(?: ?sets?)?$/, 'Dataset'],
]

const VOCABULARY =
  /^(?:info:eu-repo\/semantics\/|doc-type:|model:(?=[a-z])|https?:\/\/(?:purl\.org\/(?:coar\/resource_type|eprint\/type|dc\/dcmitype|info:eu-repo\/semantics)|schema\.org|vocabularies\.coar-repositories\.org\/resource_types)\/)/i

const byWord = once(() => {
  const table = new Map(RESOURCE_TYPES.map((type) => [foldedKey(type), type]))
  for (const [type, list] of Object.entries(WORDS))
    for (const word of list.split(/[,\n]/)) table.set(foldedKey(word), type as ResourceTypeGeneral)
  return table
})

/** The general type that a term names, whole or in one of its parts: `Article, refereed`. */
export function typeOfTerm(
  written: string,
  byTable: (term: string) => ResourceTypeGeneral | undefined,
): ResourceTypeGeneral | undefined {
  if (written.length > 200) return undefined
  const term = written.replace(VOCABULARY, '')
  // DSpace-CRIS writes a term after its broader ones: `text::journal::journal article`.
  const parts = term.includes('::') ? term.split('::').reverse() : term.split(/[,;:(/|]| - | or /)
  let journals = 0
  for (const part of [term, ...parts]) {
    const text = folded(part).replace(/[).]$/, '').trim()
    const type =
      byWord().get(foldedKey(text)) ??
      byTable(text) ??
      HEAD_WORDS.find(([word]) => word.test(text))?.[1]
    // A journal that is only part of a term is most often where an article appeared.
    if (type && (type !== 'Journal' || part === term || term.includes('::'))) return type
    if (type) journals++
  }
  // `Revue / Journal` says the same in two languages.
  return journals > 1 && journals === parts.length ? 'Journal' : undefined
}

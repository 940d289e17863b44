import { folded } from './lookup.js'

// Words in lower case and without accents. A `*` stands for any letters.

/** Words that are in no person's name. */
const SURE = `
  academy academia academie accademia akademi* administra* agency agenc* agenzia agentur archive archives archivo*
  arquivo archiv associa* asociaci* authority bibliot* bibliotheek botanical botanique botanico
  centre centro centrum *zentrum college colegio collaboration collection collections coleccion colecao
  comision comissao commission* committee comite company compania conseil conservatoire conservancy conselho
  consorti* consorcio corporation corporacion council department* departement* departamento dipartimento dept
  direccion direcao diretoria direction directorate division ecole escola escuela facult* faculdade fakult* federation
  federacion fondation fondazione foundation fundac* *gesellschaft gmbh gobierno governo government gouvernement
  group groupe grupo gruppo *gruppe herbari* herbier *hochschule hogeschool hospital initiative *institu* istituto
  inventaire inventory laborat* librar* llc ltd ltda minist[eè]r[ei]* ministry *museum *museet museo museu musee muzeum
  nacional national nationale nazionale network observato* office oficina organi[sz]a* program programme programa
  project projet proyecto projeto recherche research reseau school sciences secretar[iy]* servicio* servico*
  services sociedad* societ* *stiftung stichting survey team equipe univ univers* *universit* uniwersytet
  *yliopisto *verein vereniging *verband bundesa* landesa* ayuntamiento prefeitura municipal* syndicat
  generalitat admin *direktoratet contributors partnership alliance gbif lter staff working
  instytut* ustav muzej* *egyetem sveucilist* univerz* politecnic* polytechni* politechni* statistics
  *repository *verket rijks* unesco unicef unep oecd cern csiro cnrs csic inrae noaa usgs iucn oxfam greenpeace
  *bundesamt *styrelsen *archiv *bibliothek *prasidium *verwaltung *behorde *anstalt *klinikum kantonsspital *ministerium
  *schaftskammer *handelskammer ajuntament ospedale hopital waterschap foiskola urzad parliament parlament* parlement
  abteilung sachgebiet referat fachbereich dezernat afdeling nations volunteers scientists incorporated limited asbl vzw`

/** Words that are also somebody's name, or that join the parts of one. */
const LIKELY = `
  board bureau center co corp inc plc pty service station trust fund fonds fondo fundo consejo amt club unit
  unidad lab labs garden gardens jardin jardim parc parque reserve region county city state federal regional
  press publishing publishers verlag editorial editora instruments systems technologies industries
  officer manager coordinator curator administrator consult consulting engineering environmental environnement conservation fisheries wildlife data
  comune regione provincia province gemeente gemeinde stadt landkreis kommun kommune junta diputacion
  botanic consejeria mairie ville prefecture banco banque camara chambre empresa editions union unione
  photographers studio studios branch
  world cabinet health agriculture education
  of the and for fur und pour voor`

/** A test for any of the words. Grouped by their first letters, few are tried at each place. */
function anyOf(list: string): (name: string) => boolean {
  const words = list.trim().split(/\s+/)
  const ending = (word: string): string => (word.endsWith('*') ? word.slice(0, -1) : `${word}\\b`)
  const starts = words.filter((word) => !word.startsWith('*')).map(ending)
  const within = words.filter((word) => word.startsWith('*')).map((word) => ending(word.slice(1)))
  const groups = [...new Set(starts.map((word) => word.charAt(0)))].map((letter) => {
    const rests = starts.filter((word) => word.startsWith(letter)).map((word) => word.slice(1))
    return `${letter}(?:${rests.sort().join('|')})`
  })
  const [atStart, anywhere] = [
    new RegExp(`\\b(?:${groups.join('|')})`, 'i'),
    new RegExp(within.join('|'), 'i'),
  ]
  return (name) => {
    const isAscii = !/[^ -~]/.test(name)
    const text = isAscii ? name : folded(name)
    return atStart.test(text) || anywhere.test(text) || (!isAscii && OTHER_SCRIPTS.test(text))
  }
}

const hasSureWord = anyOf(SURE)
const hasAnyWord = anyOf(`${SURE} ${LIKELY}`)
const OTHER_SCRIPTS =
  /大学|研究所|学会|대학교|университет|институт|музеи|академия|министерство|πανεπιστημιο/

/** Longer than this, a text is no person's name, whatever its words. */
const LONGEST_NAME = 300

/** Whether the name has a word that only an organisation's has. */
export function isOrganisation(name: string): boolean {
  return hasSureWord(name.slice(0, LONGEST_NAME))
}

/** Whether the name has a word that organisations' names have far more often than people's. */
export function mayBeOrganisation(name: string): boolean {
  return name.length > LONGEST_NAME || name.includes('&') || hasAnyWord(name)
}

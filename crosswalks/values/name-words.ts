import { once } from '../once.js'
import { folded } from './lookup.js'

// What tells `García López, María José` from `Ada Lee, Bo Kim` and from `Naturalis, Leiden`.
// No list is complete, so a word that is in none decides nothing.

const GIVEN_NAMES = `aaron ada adam adriana agnes ahmed alan albert alberto alejandra alejandro alex alexander
  alexandra alexandre alexis alfonso alfredo ali alice alicia aloysius amanda amelia amparo amy ana andre andrea
  andreas andres andrew angel angela angeles anja ann anna anne anthony antonia antonio armando art arthur arturo
  augusto barbara beatriz belen ben benjamin bernard bill bo bob brian bruce bruno camila camilo carl carla
  carlos carmen carol carolina caroline catalina catherine cecilia cesar charles chris christian christine
  christopher claire clara claudia concepcion cristian cristina dan daniel daniela dave david deborah diana
  diego dolores donald eduardo edward elena elisa elizabeth emilio emily emma enrique eric erik ernesto esteban
  esther eugenia eugenio eva fatima federico felipe fernanda fernando filipa filipe francesca francesco francisco
  francois frank gabriel gabriela gary george gerardo giovanni giuseppe gloria graciela guadalupe guillermo
  gustavo hannah hans harry hector heidi helen helena henrique henry hugo ian ignacio ines irene isabel ivan
  jack jacques jaime james jan jane janet jason javier jean jeff jeffrey jennifer jens jessica jesus jim joan
  joana joao joaquin joe johan john jonathan jorge jose josep joseph juan judith julia julian julie julio karen
  karl kate katherine kenneth kevin klaus lars laura leonardo leticia liliana linda lisa lorena louis lourdes luca
  lucia luis luisa luiz luz manuel mar marc marcela marcelo marco marcos margaret margarita maria mariana marie mario
  mark marta martha martin mary matthew mauricio max maxime mercedes michael michel michelle miguel mike milagros
  mohamed mohammad monica muhammad nancy natalia nick nicolas nicole nuno olga oscar pablo paola paolo patricia
  patrick paul paula paulo pedro peter philip philippe pierre pilar rachel rafael ramon raquel raul rebecca
  ricardo richard rita robert roberto rocio rodrigo roger rosa rosario ruben rui ruth sam samuel sandra sara sarah
  scott sebastian sergio silvia simon sofia soledad sonia sophie stefan stephen steve steven susan susana teresa
  thomas tiago tim timothy tom valentina veronica vicente victor victoria walter wei william wolfgang ximena`

/** Those that often begin a double surname, and the short ones that are often written in capitals. */
const SURNAMES = `acosta aguilar aguirre almeida alonso alves andrade araujo arias barbosa blanco cabrera calvo campos
  cano cardenas cardoso carvalho castillo castro contreras correa correia cortes costa cruz delgado dias diaz
  duarte espinoza fernandes ferreira flores fuentes garcia garrido gil gomes goncalves guerra guerrero guzman
  herrera iglesias lima lopes lozano marin marques martin martins medina mejia mendes mendoza molina montes
  morales moreira moreno munoz navarro nunes ochoa oliveira ortega ortiz pena pereira pinto prieto quispe ramos
  reyes ribeiro rios rivera rocha rodrigues rojas romero rubio ruiz salazar santos sanz serrano silva soares soto
  sousa souza teixeira torres valencia vargas vega vieira
  chan chen cheng cho choi gao guo han he hu huang ito kato kim le lee li lim lin liu lu ma ng park sato singh
  sun tan tang tran wang wong wu xu yang yu zhang zhao zheng zhou zhu`

/** Countries, and cities with many institutions. Those that are given names too are left out. */
const PLACES = `Aachen, Aarhus, Aberdeen, Accra, Addis Ababa, Amsterdam, Ankara, Ann Arbor, Antwerp, Antwerpen, Athens
  Atlanta, Auckland, Baltimore, Bangalore, Bangkok, Barcelona, Bari, Basel, Beijing, Belfast, Belgrade, Bergen
  Berkeley, Berlin, Bern, Bielefeld, Bilbao, Birmingham, Bochum, Bogotá, Bologna, Bonn, Bordeaux, Boston, Boulder
  Brasília, Bratislava, Braunschweig, Bremen, Bremerhaven, Brest, Brisbane, Bristol, Brno, Brussel, Brussels
  Bruxelles, Bucharest, Budapest, Buenos Aires, Cairo, Calgary, Cambridge, Canberra, Cape Town, Caracas, Cardiff
  Chennai, Chicago, Christchurch, Coimbra, Cologne, Copenhagen, Dakar, Darmstadt, Davos, Delft, Delhi, Den Haag
  Dhaka, Dortmund, Dresden, Dublin, Düsseldorf, Edinburgh, Edmonton, Eindhoven, Enschede, Espoo, Firenze
  Frankfurt, Frankfurt am Main, Freiburg, Gdańsk, Geneva, Genève, Genova, Gent, Ghent, Glasgow, Göteborg, Gothenburg
  Göttingen, Granada, Graz, Grenoble, Groningen, Halifax, Halle, Hamburg, Hannover, Hanoi, Havana, Heidelberg
  Helsinki, Hobart, Hong Kong, Honolulu, Innsbruck, Istanbul, Jakarta, Jerusalem, Johannesburg, Jülich, Kampala
  Karlsruhe, Kathmandu, Kew, Kiel, Kiev, København, Köln, Kolkata, Kraków, Kuala Lumpur, Kyiv, Kyoto, Lagos
  La Habana, Lausanne, Leeds, Leiden, Leipzig, Leuven, Liège, Lille, Lisboa, Lisbon, Liverpool, Ljubljana, London
  Los Angeles, Lund, Lyon, Maastricht, Madrid, Mainz, Manchester, Manila, Mannheim, Marseille, Medellín
  Melbourne, Milano, Montevideo, Montpellier, Montreal, Montréal, Moscow, Moskva, Mumbai, München, Munich, Münster
  Nairobi, Nantes, Naples, Napoli, New Delhi, New York, Nijmegen, Osaka, Oslo, Ottawa, Oxford, Padova, Perth
  Philadelphia, Pisa, Pittsburgh, Plymouth, Porto, Potsdam, Poznań, Prague, Praha, Pretoria, Québec, Quito, Rennes
  Reykjavík, Riga, Rio de Janeiro, Rostock, Rotterdam, Salamanca, San Diego, San Francisco, São Paulo, Seattle
  Seoul, Sevilla, Shanghai, Sheffield, Southampton, St. Petersburg, Stanford, Stockholm, Strasbourg, Stuttgart
  Taipei, Tallinn, Tampere, Tartu, Tehran, Texel, The Hague, Tokyo, Torino, Toronto, Toulouse, Trieste, Tromsø
  Trondheim, Tübingen, Tunis, Turku, Uppsala, Utrecht, Vancouver, Venezia, Vienna, Vilnius, Wageningen, Warsaw
  Warszawa, Washington DC, Washington D.C., Wien, Woods Hole, Wrocław, Zagreb, Zaragoza, Zürich
  Africa, Alaska, Argentina, Austria, Bangladesh, België, Belgique, Belgium, Bolivia, Bulgaria, California
  Cameroon, Chile, China, Costa Rica, Croatia, Cuba, Czech Republic, Danmark, Denmark, Ecuador, Egypt, England
  Estonia, Ethiopia, Europe, Finland, Ghana, Greece, Greenland, Hawaii, Hungary, Iceland, Indonesia, Iran, Ireland
  Brazil, Canada, Australia, Germany, Italy, Japan, Mexico, Netherlands, Norway, Spain, Sweden, Switzerland
  Latvia, Lithuania, Luxembourg, Belarus, Cyprus, Czechia, Malta, Colombia, Portugal, Algeria, Tunisia, Namibia
  Italia, Korea, Madagascar, Malaysia, Morocco, Nederland, Nepal, New Zealand, Nigeria, Norge, Ontario, Österreich
  Pakistan, Panama, Peru, Philippines, Poland, Polska, Romania, Russia, Schweiz, Scotland, Senegal, Serbia
  Singapore, Slovakia, Slovenia, South Africa, Suisse, Sverige, Taiwan, Tanzania, Texas, Thailand, The Netherlands
  Turkey, Türkiye, Uganda, Ukraine, Uruguay, Venezuela, Vietnam, Wales, Zambia, Zimbabwe`

/** The other countries, and countries' own names. After a comma some of them are given names. */
const COUNTRIES = `Afghanistan, Albania, Andorra, Angola, Antarctica, Armenia, Azerbaijan, Bahamas, Bahrain, Barbados, Belize
  Benin, Bhutan, Bosnia and Herzegovina, Botswana, Brasil, Brunei, Burkina Faso, Burundi, Cabo Verde, Cambodia
  Cape Verde, Central African Republic, Česko, Chad, Comoros, Congo, Costa Rica, Côte d'Ivoire, Deutschland, Djibouti
  Dominican Republic, Eesti, El Salvador, Equatorial Guinea, Eritrea, España, Eswatini, Faroe Islands, Fiji, France
  Gabon, Gambia, Georgia, Great Britain, Grenada, Guatemala, Guinea, Guinea-Bissau, Guyana, Haiti, Honduras, Hrvatska
  India, Iraq, Israel, Ivory Coast, Jamaica, Jordan, Kazakhstan, Kenya, Kiribati, Kosovo, Kuwait, Kyrgyzstan, Laos
  Latvija, Lebanon, Lesotho, Liberia, Libya, Liechtenstein, Lietuva, Magyarország, Malawi, Maldives, Mali
  Marshall Islands, Mauritania, Mauritius, México, Micronesia, Moldova, Monaco, Mongolia, Montenegro, Mozambique
  Myanmar, Nauru, New Caledonia, New Zealand, Nicaragua, Niger, North Korea, North Macedonia, Northern Ireland, Oman
  Palau, Palestine, Papua New Guinea, Paraguay, Perú, Puerto Rico, Qatar, România, Russian Federation, Rwanda, Samoa
  San Marino, Saudi Arabia, Seychelles, Sierra Leone, Slovenija, Slovensko, Solomon Islands, Somalia, South Africa
  South Korea, South Sudan, Sri Lanka, Sudan, Suomi, Suriname, Syria, Tajikistan, Timor-Leste, Togo, Tonga
  Turkmenistan, Tuvalu, United Arab Emirates, United Kingdom, United States, Uzbekistan, Vanuatu, Viet Nam, Yemen`

const countries = once(() => new Set(COUNTRIES.split(/, |\n */)))

export function isCountry(name: string): boolean {
  return countries().has(name)
}

/** Countries that are people's given names too. */
const ALSO_GIVEN = /^(?:Chad|France|Georgia|India|Israel|Jamaica|Jordan|Kenya|Mali|Oman|Togo)$/

const setOf = (words: string): Set<string> => new Set(words.split(/\s+/))
const givenNames = once(() => setOf(GIVEN_NAMES))
const surnames = once(() => setOf(SURNAMES))
/** In each way of writing them, since every name is looked up and folding it would be slow. */
const places = once(
  () =>
    new Set(
      PLACES.split(/, |\n */)
        .flatMap((place) => [place, place.normalize('NFD').replace(/\p{M}/gu, '')])
        .flatMap((place) => [place, place.toUpperCase()]),
    ),
)

const PARTICLE =
  /^(?:v[ao]n|vande[nr]?|de[lnrs]?|dell[ae]|d[aiou]|d[ao]s|l[ae]|l[ao]s|te[nr]?|zu[mr]?|[ae]l|bin|binti|abu|abd|st\.?|saint|san|mac|[eiy])$/i
const INITIALS = /^(?:\p{Lu}\.?-?){1,3}$/u

export const isGivenName = (word: string): boolean =>
  givenNames().has(folded(word).split('-', 1)[0] as string)
const isSurname = (word: string): boolean =>
  surnames().has(folded(word)) || /^\p{L}{3,}ez$/iu.test(word)

export function isPlace(name: string): boolean {
  return places().has(name)
}

/** Whether what stands around a comma may well be something else than one person's two names. */
export function mayBeTwoThings(family: string, given: string): boolean {
  if (!family.includes(' ')) {
    if (places().has(given)) return !isGivenName(family)
    if (isCountry(given) && !ALSO_GIVEN.test(given)) return true
    const isAcronym =
      family.charCodeAt(1) < 91 && /^[A-Z]{2,5}$/.test(family) && /^\p{Lu}\p{Ll}+$/u.test(given)
    return isAcronym && !isSurname(family) && !isGivenName(given)
  }
  if (places().has(given)) return true
  const [before, after] = [family.split(' '), given.split(' ')]
  const [first = '', last = ''] = [before[0], after.at(-1)]
  if (isCountry(given)) {
    const isDoubleSurname = PARTICLE.test(first) || before.some(isSurname)
    return !(isDoubleSurname && ALSO_GIVEN.test(given))
  }
  const isInitials = after.every((word) => INITIALS.test(word))
  // `Lee A, Kim B`, as medical journals list authors.
  if (!isInitials && INITIALS.test(last) && INITIALS.test(before.at(-1) ?? '')) return true
  if (PARTICLE.test(first) || isSurname(first)) return false
  if (isGivenName(first)) return after.length > 1 || !isGivenName(last)
  return after.length > 1 && !INITIALS.test(last) && !PARTICLE.test(last) && !isGivenName(last)
}

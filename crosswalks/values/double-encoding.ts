/** What Windows-1252 shows for the bytes 0x80 to 0x9F. */
const WINDOWS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'
const NEXT = `[\\x80-\\xbf${WINDOWS}]`
const SEQUENCE = `[Â-ß]${NEXT}|[à-ï]${NEXT}{2}|[ð-ô]${NEXT}{3}`
const ANY = new RegExp(SEQUENCE)
const RUN = new RegExp(`(?:${SEQUENCE}){1,1000}`, 'g')

/** Signs that follow a word in sound text too: `IRMÃ”`, `été »`, `Å²`. */
const AFTER_A_WORD = /^.[\xa0«»‘’“”…–—®™©°²³¹·]+$/
/** How Latin, Greek and Vietnamese letters, signs, ligatures and emoji begin. */
const USUAL_START = /^(?:[ÂÃÄÅÆÈÎÏÌâïð]|á[º»]|Ê[»¼]|Ë[šœ†])/

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })

function decoded(run: string): string | undefined {
  const bytes = Uint8Array.from(run, (sign) =>
    sign > '\xff' ? 0x80 + WINDOWS.indexOf(sign) : sign.charCodeAt(0),
  )
  try {
    return utf8.decode(bytes)
  } catch {
    return undefined
  }
}

function isSure(run: string, repaired: string, before: string, after: string): boolean {
  if ([...repaired].length > 1 && /[^\p{L}]/u.test(run)) return true
  // One Chinese, Japanese or Korean character, which no Latin word is beside.
  if (/^[ã-í]..$/.test(run) && !AFTER_A_WORD.test(run) && !/\p{L}/u.test(before + after))
    return /\P{L}/u.test(run)
  // An ångström with its margin of error is no Hungarian letter.
  if (!USUAL_START.test(run) || (run === 'Å±' && !/\p{L}/u.test(before + after))) return false
  if (!AFTER_A_WORD.test(run) || run.startsWith('Â') || /\p{Ll}/u.test(after)) return true
  if (/^[áâ]/.test(run)) return false
  return /\p{Ll}/u.test(before) || (/^[ÃÎÏ]/.test(run) && !/\p{Lu}/u.test(before))
}

function repairOnce(text: string, isWanted?: RegExp): string {
  const replace = (isDamaged: boolean) => (run: string, at: number) => {
    const repaired = !isWanted || isWanted.test(run) ? decoded(run) : undefined
    if (repaired === undefined) return run
    const [before, after] = [text.charAt(at - 1), text.charAt(at + run.length)]
    return (isDamaged && run.startsWith('Ã')) || isSure(run, repaired, before, after)
      ? repaired
      : run
  }
  // One sure sequence shows that the text is damaged, and so settles the doubtful ones.
  return text.replace(RUN, replace(false)) === text ? text : text.replace(RUN, replace(true))
}

/**
 * Repairs UTF-8 that was read as Windows-1252 or Latin-1 and saved again, up to three times over.
 * With `isWanted`, only the runs that match it are repaired.
 */
export function repairDoubleEncoding(text: string, isWanted?: RegExp): string {
  let current = text
  for (let round = 0; round < 3 && ANY.test(current); round++) {
    const repaired = repairOnce(current, isWanted)
    if (repaired === current) break
    current = repaired
  }
  // The last byte of a closing quotation mark has no sign in Windows-1252, and is often lost.
  return current === text || isWanted ? current : current.replaceAll('â€', '”')
}

const UNITS = ['kB', 'MB', 'GB', 'TB', 'PB']

/** In decimal units: `950 bytes`, `1.2 MB`. */
export function formatSize(bytes: number): string {
  if (bytes < 1000) return bytes === 1 ? '1 byte' : `${bytes} bytes`
  let value = bytes / 1000
  let unit = 0
  for (; value >= 999.5 && unit < UNITS.length - 1; unit++) value /= 1000
  return `${value.toFixed(value < 9.95 ? 1 : 0)} ${UNITS[unit]}`
}

export function figure(count: number): string {
  return count.toLocaleString('en')
}

export function counted(count: number, noun: string): string {
  return `${figure(count)} ${noun}${count === 1 ? '' : 's'}`
}

export function languageName(tag: string): string {
  try {
    return new Intl.DisplayNames('en', { type: 'language' }).of(tag) ?? tag
  } catch {
    // DataCite takes tags that `Intl` does not.
    return tag
  }
}

type Text = (key: string) => string | undefined

const STOCK_SECRETS = 'guid.doi.password=METACAT_GUID_DOI_PASSWORD'

/** The environment variable that Metacat 3 reads in place of a property. */
export function metacatVariableFor(key: string, text: Text): string | undefined {
  const pairs = `${text('application.envSecretKeys') ?? ''}:${STOCK_SECRETS}`.split(':')
  return pairs
    .map((pair) => pair.split('=').map((side) => side.trim()))
    .find(([property]) => property === key)?.[1]
}

/** Metacat's public address, as it puts it before a URL template. Its stock `localhost` is none. */
export function metacatOrigin(text: Text): string | undefined {
  const name = text('server.name')
  if (!name || name === 'localhost') return undefined
  const port = text('server.port')
  // Metacat 2 has neither `server.port` nor `server.https`, and always gives a DOI an https URL.
  const shown = port ? port.replace(/^80$/, '') : text('server.httpSSLPort')
  const scheme = /^false$/i.test(text('server.https') ?? '') ? 'http' : 'https'
  return `${scheme}://${name}${shown && shown !== '443' ? `:${shown}` : ''}`
}

/** Ignoring these Metacat settings would publish what the admin meant to hold back. */
export function unsupportedSettings(text: Text): string[] {
  const problems = []
  if (/^["']?false\b/i.test(text('guid.doi.autoPublish') ?? '')) {
    problems.push(
      'guid.doi.autoPublish is false, but this plugin publishes a DOI as soon as its object is public. Remove the property if that is what you want.',
    )
  }
  const service = text('guid.doiservice.plugin.class')
  if (service && !/(?:^|\.)EzidDOIService$/.test(service)) {
    problems.push(
      `guid.doiservice.plugin.class is "${service}", a service that this plugin does not speak to. Remove the property to register with EZID or DataCite.`,
    )
  }
  return problems
}

/** Names under which programs keep passwords and keys, and a repository's whole past. */
const SECRET_NAMES = [
  /^\.(?:git|svn|hg|ssh|aws|azure|gnupg|kube|docker)$/,
  /^\.env(?:$|\.)|\.env$/,
  /^[._](?:netrc|npmrc|pypirc|pgpass|htpasswd|renviron|rhistory|git-credentials|my\.cnf|s3cfg|cdsapirc|httr-oauth|\w+_history)$/,
  /^id_(?:rsa|dsa|ecdsa|ed25519)$/,
  /\.(?:pem|key|p12|pfx|ppk|jks|keystore|kdbx|tfstate)$/,
  /^(?:credentials?|secrets?|passwords?|tokens?|api[_-]?keys?)(?:\.(?:json|ya?ml|toml|ini|txt|xml|cfg|conf))?$/,
  /^(?:client[_-]secret|service[_-]account).*\.json$/,
]

/** The file, or the folder above it, whose name suggests a secret. The content is not read. */
export function secretIn(path: string): string | undefined {
  const names = path.split('/')
  const index = names.findIndex((name, at) => {
    const mayTell = at === names.length - 1 || name.startsWith('.')
    return mayTell && SECRET_NAMES.some((pattern) => pattern.test(name.toLowerCase()))
  })
  if (index === -1) return undefined
  return names.slice(0, index + 1).join('/') + (index < names.length - 1 ? '/' : '')
}

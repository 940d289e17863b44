// DOI_* variables win over properties, and an example must never reach a real registrar or ledger.
for (const name of Object.keys(process.env)) {
  if (name.startsWith('DOI_')) delete process.env[name]
}

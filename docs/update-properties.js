// `npm run docs`: writes the table of properties.md from the one in the code.
import { readFileSync, writeFileSync } from 'node:fs'
import { ALL_PROPERTIES } from '#plugin/built-in.js'
import { propertyReference } from '#plugin/core/config/reference.js'

const page = new URL('properties.md', import.meta.url)
const [prose] = readFileSync(page, 'utf8').split(/^\| Property \| Default /m)
writeFileSync(page, `${prose}${propertyReference(ALL_PROPERTIES)}\n`)

import type { Planned } from './planned.js'

const PLACEHOLDER = 'xxxx-xxxx'
export const PLACEHOLDER_NOTE = `${PLACEHOLDER} stands for the part of a DOI that is chosen when it is minted.`

export function hasPlaceholder({ doi, url }: Pick<Planned, 'doi' | 'url'>): boolean {
  return !doi && !!url?.includes(PLACEHOLDER)
}

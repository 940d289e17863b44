/** Whether this is where `fastify-doi sandbox` plays a DSpace, unless it is given another port. */
export function isSandboxDspace(url = ''): boolean {
  return /^http:\/\/(?:127\.0\.0\.1|localhost):8091\/dspace\/server\b/.test(url)
}

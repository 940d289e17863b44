import { BlockList, isIP } from 'node:net'

const INTERNAL_NAME =
  /^[^.]+$|\.(?:localhost|localdomain|local|internal|intranet|lan|corp|home|svc|arpa)$/

const INTERNAL_NETWORKS = new BlockList()
for (const network of [
  ...['0.0.0.0/8', '10.0.0.0/8', '100.64.0.0/10', '127.0.0.0/8', '169.254.0.0/16'],
  ...['172.16.0.0/12', '192.168.0.0/16', '::/127', 'fc00::/7', 'fe80::/10'],
]) {
  const [address = '', bits] = network.split('/')
  INTERNAL_NETWORKS.addSubnet(address, Number(bits), familyOf(address))
}

/** By the spelling alone: a public name may well resolve to a private address from inside. */
export function isInternal(url: string): boolean {
  const host = new URL(url).hostname.replace(/^\[|\]$|\.$/g, '')
  return isIP(host) ? INTERNAL_NETWORKS.check(host, familyOf(host)) : INTERNAL_NAME.test(host)
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIP(address) === 6 ? 'ipv6' : 'ipv4'
}

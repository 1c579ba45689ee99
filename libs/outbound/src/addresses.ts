import ipaddr from 'ipaddr.js';

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

function parseRange(text: string): ReturnType<typeof ipaddr.parseCIDR> {
  return ipaddr.parseCIDR(text.includes('/') ? text : `${text}/${text.includes(':') ? 128 : 32}`);
}

/** Gives a test for the addresses in these ranges. It also unwraps IPv4 that is written as IPv6. */
export function listedIn(allowed: string[]): (address: string) => boolean {
  const ranges = allowed.map(parseRange);
  return (text) => {
    const address = ipaddr.process(text);
    return ranges.some((range) => range[0].kind() === address.kind() && address.match(range));
  };
}

/** Gives a test for addresses that we may connect to: public ones, and those in `allowed`. */
export function addressFilter(allowed: string[]): (address: string) => boolean {
  const isListed = listedIn(allowed);
  return (text) => {
    if (isListed(text)) return true;
    const address = ipaddr.process(text);
    // `unicast` is whatever has no special purpose. Tunnels that embed IPv4 have one.
    return (
      address.range() === 'unicast' && (address.kind() === 'ipv4' || address.match(GLOBAL_IPV6))
    );
  };
}

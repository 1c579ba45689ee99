import type { IncomingMessage } from 'node:http';
import { isIPv4, type Socket } from 'node:net';
import type { Deployment, Logger } from '@eludris/config';
import ipaddr from 'ipaddr.js';
import proxyaddr from 'proxy-addr';

export interface ClientAddress {
  ip: string;
  /** What rate limits count by. One IPv6 subscriber has a whole /64 to choose from. */
  network: string;
}

export type AddressReader = (request: IncomingMessage) => ClientAddress;

function parseAddress(text: string): ClientAddress | undefined {
  // The usual case. Parsing it, or failing to, would cost as much as sending a small file.
  if (isIPv4(text)) return { ip: text, network: text };
  if (!text) return undefined;
  // Some proxies add the client's port.
  const bare = text.replace(/^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');
  if (!ipaddr.IPv4.isValidFourPartDecimal(bare) && !ipaddr.IPv6.isValid(bare)) return undefined;
  const address = ipaddr.process(bare);
  const ip = address.toString();
  if (!('parts' in address)) return { ip, network: ip };
  const prefix = address.parts.slice(0, 4).map((part) => part.toString(16));
  return { ip, network: `${prefix.join(':')}::/64` };
}

export function createAddressReader(
  { trustedProxies, clientIpHeader }: Pick<Deployment, 'trustedProxies' | 'clientIpHeader'>,
  log: Logger,
): AddressReader {
  const isTrusted = proxyaddr.compile(trustedProxies);
  const forwardingHeaders = [clientIpHeader, 'x-forwarded-for', 'x-real-ip', 'cf-connecting-ip'];
  const peers = new WeakMap<Socket, ClientAddress & { trusted: boolean }>();
  let hinted = false;

  function peerOf(socket: Socket) {
    let peer = peers.get(socket);
    if (!peer) {
      const address = parseAddress(socket.remoteAddress ?? '') ?? { ip: '::', network: '::/64' };
      peer = { ...address, trusted: isTrusted(address.ip, 0) };
      peers.set(socket, peer);
    }
    return peer;
  }

  return ({ socket, headers }) => {
    const peer = peerOf(socket);
    if (!peer.trusted) {
      const header = hinted ? undefined : forwardingHeaders.find((name) => name in headers);
      if (header) {
        hinted = true;
        log.warn(
          `Ignored the ${header} header from ${peer.ip}. If that is your proxy, add it to ` +
            'TRUSTED_PROXIES, or all its clients will share one rate limit.',
        );
      }
      return peer;
    }

    // Each proxy appends its own peer. Whatever stands left of the first stranger is hearsay.
    let client: ClientAddress = peer;
    const hops = String(headers[clientIpHeader] ?? '').split(',');
    do {
      const address = parseAddress(hops.pop()?.trim() ?? '');
      if (!address) break;
      client = address;
    } while (hops.length > 0 && isTrusted(client.ip, 0));
    return client;
  };
}

import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { networkInterfaces } from 'node:os';
import type { Logger, MediaAddress, VoiceHosting } from '@eludris/config';
import type { CallCandidates } from '@eludris/todel';

/** A name may be for an address that changes, as at home. */
const KEEP_MS = 60_000;
const MAX_ADDRESSES = 6;

const isLoopback = (address: string): boolean => /^(127\.|::1$)/.test(address);

/** Where clients are told to send their media. */
export class Candidates {
  private known: Promise<CallCandidates> | undefined;
  private knownAt = 0;

  constructor(
    private readonly hosting: VoiceHosting,
    private readonly url: string,
    private readonly log: Logger,
  ) {}

  list(): Promise<CallCandidates> {
    if (this.known && performance.now() - this.knownAt < KEEP_MS) return this.known;
    this.knownAt = performance.now();
    return (this.known = this.find());
  }

  /** The host that clients reach for signalling, and this machine's own, for those on its network. */
  private guesses(): MediaAddress[] {
    const { host } = this.hosting;
    if (isLoopback(host)) return [{ host }];
    const interfaces = Object.values(networkInterfaces())
      .flatMap((addresses) => addresses ?? [])
      .filter(({ internal, address }) => !internal && !address.startsWith('fe80'))
      .map(({ address }) => address);
    const own = host === '0.0.0.0' || host === '::' ? interfaces : [host];
    return [new URL(this.url).hostname.replace(/^\[|\]$/g, ''), ...own].map((each) => ({
      host: each,
    }));
  }

  private async resolve({ host, port = this.hosting.port }: MediaAddress): Promise<string[]> {
    const family = this.hosting.host === '::' ? 0 : isIP(this.hosting.host);
    if (isIP(host)) return family === 4 && isIP(host) === 6 ? [] : [`${host} ${port}`];
    try {
      return (await lookup(host, { all: true, family })).map(({ address }) => `${address} ${port}`);
    } catch (error) {
      this.knownAt = -Infinity;
      this.log.warn({ err: error }, `Cannot look up ${host} for media. Set VOICE_PUBLIC_ADDRESS`);
      return [];
    }
  }

  private async find(): Promise<CallCandidates> {
    const { publicAddresses } = this.hosting;
    const named = publicAddresses.length > 0 ? publicAddresses : this.guesses();
    const found = await Promise.all(named.map((address) => this.resolve(address)));
    const places = [...new Set(found.flat())].slice(0, MAX_ADDRESSES);
    const { turnPort } = this.hosting;
    const udp = (place: string, at: number) =>
      `candidate:u${at} 1 udp ${2_130_706_431 - 256 * at} ${place} typ host`;
    return {
      // Any UDP candidate outranks every TCP one.
      candidates: places.flatMap((place, at) => [
        udp(place, at),
        `candidate:t${at} 1 tcp ${1_090_519_039 - 256 * at} ${place} typ host tcptype passive`,
      ]),
      for_turn:
        turnPort === undefined
          ? undefined
          : places.map((place, at) => udp(place.replace(/\d+$/, `${turnPort}`), at)),
    };
  }
}

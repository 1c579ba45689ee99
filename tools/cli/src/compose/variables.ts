/** What .env tells Compose about this machine. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { decodeText } from '@eludris/todel';
import { parse } from 'dotenv';
import { print } from '../output';

export const VALKEY_IMAGE = 'valkey/valkey:8.1.4';

/** KeyDB's ARM image is reported to abort where memory pages are over 4 kB, as on a Raspberry Pi 5. */
export const busImage = (): string =>
  process.arch === 'x64' ? 'eqalpha/keydb:x86_64_v6.3.4' : VALKEY_IMAGE;

export const NO_IPV6 =
  "Caddy's network has no IPv6, so all visitors who come by IPv6 share one rate limit";

const readFile = (): string => decodeText(readFileSync('.env')) ?? readFileSync('.env', 'utf8');

export const composeVariables = (): Record<string, string | undefined> => ({
  ...parse(readFile()),
  ...process.env,
});

/** Before version 27, Docker has neither addresses for such a network nor rules that forward to it. */
function dockerForwardsIpv6(): boolean {
  const { stdout } = spawnSync('docker', ['version', '--format', '{{.Server.Version}}'], {
    encoding: 'utf8',
  });
  const isKernelWithout = process.platform === 'linux' && !existsSync('/proc/net/if_inet6');
  // A daemon that does not answer is no reason to settle for less.
  return !(parseInt(stdout) < 27) && !isKernelWithout;
}

/** Corrects what an earlier release wrote, and notes what this Docker cannot do. */
export function fitToThisMachine(): void {
  const before = readFile();
  let text = before.replace(
    /^BUS_IMAGE=eqalpha\/keydb:arm64_v6\.3\.4(?=\r?$)/m,
    `BUS_IMAGE=${VALKEY_IMAGE}`,
  );
  const { COMPOSE_PROFILES = '', CADDY_NETWORK } = composeVariables();
  if (COMPOSE_PROFILES.includes('https') && CADDY_NETWORK === undefined && !dockerForwardsIpv6()) {
    text = `${text.trimEnd()}\nCADDY_NETWORK=ipv4-only\n`;
    print(`${NO_IPV6}. That needs Docker 27 or later, and IPv6 in the kernel.`);
  }
  if (text !== before) writeFileSync('.env', text);
}

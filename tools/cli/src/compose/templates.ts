import { randomBytes } from 'node:crypto';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '@eludris/config';
import { PACKAGE_ROOT } from '../package';
import { COMPOSE_FILE } from './folder';
import { busImage, VALKEY_IMAGE } from './variables';

export interface Answers {
  name: string;
  /** With a domain, Caddy serves everything over HTTPS. */
  domain?: string;
  /** Without one, clients reach the three ports of this host. */
  host: string;
  /** Sizes as Eludris.toml takes them. Or `none`. */
  userQuota: string;
  anonymousQuota: string;
  instanceQuota: string;
  voice: boolean;
}

/** What Docker gives its networks. Only Caddy can reach the services from there. */
const DOCKER_NETWORKS = '172.16.0.0/12,192.168.0.0/16,10.0.0.0/8';

function packageLine(): string {
  if (/['\n]/.test(PACKAGE_ROOT)) {
    throw new SetupError(
      `Compose cannot read the path ${PACKAGE_ROOT}. Install Eludris elsewhere.`,
    );
  }
  // Single quotes keep Compose from expanding a `$`.
  return `ELUDRIS_PACKAGE='${PACKAGE_ROOT}'`;
}

export function settingsFile({ name, domain, host, ...answers }: Answers): string {
  const urls = domain
    ? [`https://${domain}`, `wss://${domain}/gateway`, `https://${domain}/cdn`]
    : [`http://${host}:7159`, `ws://${host}:7160`, `http://${host}:7161`];
  return readFileSync(join(PACKAGE_ROOT, 'Eludris.toml.example'), 'utf8')
    .replace(/^# Copy this file to Eludris.toml. /, '# ')
    .replace(/^instance_name = "\w+"/m, () => `instance_name = ${JSON.stringify(name)}`)
    .replace(/^#url = .*/gm, () => `url = "${urls.shift() ?? ''}"`)
    .replace(
      /^#(user|anonymous|instance) = "\w+"/gm,
      (line, key: 'user' | 'anonymous' | 'instance') => {
        const size = answers[`${key}Quota`];
        return size === 'none' ? line : `${key} = "${size}"`;
      },
    );
}

export function environmentFile({ domain, host, voice }: Answers): string {
  const profiles = [domain ? 'https' : [], voice ? 'voice' : []].flat();
  const calls = `
VOICE_SECRET=${randomBytes(24).toString('hex')}
VOICE_SERVERS=ws://voice:7162/lvsp
VOICE_URL=${domain ? `wss://${domain}/voice` : `ws://${host}:7162`}
`;
  const https = `
ELUDRIS_DOMAIN=${domain ?? ''}
PUBLISH_ADDRESS=127.0.0.1
TRUSTED_PROXIES=${DOCKER_NETWORKS}
`;
  return `# Keep this file secret. After a change, run "eludris deploy" again.
COMPOSE_PROJECT_NAME=eludris-${randomBytes(3).toString('hex')}
DATABASE_PASSWORD=${randomBytes(24).toString('hex')}
ELUDRIS_CONF=./Eludris.toml
${packageLine()}

# KeyDB, or Valkey: ${VALKEY_IMAGE}.
BUS_IMAGE=${busImage()}
${profiles.length > 0 ? `\nCOMPOSE_PROFILES=${profiles.join()}\n` : ''}${domain ? https : ''}${voice ? calls : ''}`;
}

/** The files that belong to the release. The operator's changes go in docker-compose.override.yml. */
export const RELEASE_FILES = [COMPOSE_FILE, 'Caddyfile'];

export function copyReleaseFiles(): void {
  for (const name of RELEASE_FILES) copyFileSync(join(PACKAGE_ROOT, 'docker', name), name);
}

/** A new release may be installed in another place than the last. */
export function pointAtThisPackage(): void {
  const text = readFileSync('.env', 'utf8');
  writeFileSync('.env', text.replace(/^ELUDRIS_PACKAGE\s*=.*/m, packageLine));
}

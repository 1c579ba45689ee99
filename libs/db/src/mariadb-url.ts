import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { SetupError } from '@eludris/config';
import { errorMessage } from '@eludris/todel';
import type { ConnectionOptions, SslOptions } from 'mysql2';

const MODES = ['DISABLED', 'PREFERRED', 'REQUIRED', 'VERIFY_CA', 'VERIFY_IDENTITY'] as const;
type Mode = (typeof MODES)[number];

/** How the drivers of other languages and databases say the same, less `-` and `_`. */
const MODE_NAMES = new Map<string, Mode>([
  ...MODES.map((mode): [string, Mode] => [mode.toLowerCase().replace('_', ''), mode]),
  ...Object.entries<Mode>({
    disable: 'DISABLED',
    false: 'DISABLED',
    0: 'DISABLED',
    prefer: 'PREFERRED',
    require: 'REQUIRED',
    trust: 'REQUIRED',
    skipverify: 'REQUIRED',
    acceptinvalidcerts: 'REQUIRED',
    verifyfull: 'VERIFY_IDENTITY',
    strict: 'VERIFY_IDENTITY',
    true: 'VERIFY_IDENTITY',
    1: 'VERIFY_IDENTITY',
  }),
]);
const MODE_KEYS = ['sslmode', 'ssl', 'tls', 'usessl', 'sslaccept'];
const FILE_KEYS = new Map<string, 'ca' | 'cert' | 'key'>([
  ['sslca', 'ca'],
  ['sslrootcert', 'ca'],
  ['sslcert', 'cert'],
  ['sslkey', 'key'],
]);

/** The driver's own options that do no harm. It reads these from the URL by itself. */
const DRIVER_KEYS =
  /^(socketPath|charset|timezone|compress|localAddress|connectTimeout|connectionLimit|waitForConnections|maxIdle|idleTimeout|enableKeepAlive|keepAliveInitialDelay|supportBigNumbers)$/;

const squeezed = (word: string): string => word.toLowerCase().replace(/[-_]/g, '');

export interface MariaDbAddress {
  options: ConnectionOptions;
  /** Whether to go on without TLS when the server has none. */
  isTlsOptional: boolean;
}

/** The driver would pass over an option that it does not know, and connect in plain text. */
export function readMariaDbUrl(text: string, source: string): MariaDbAddress {
  const url = new URL(text.replace(/^mariadb:/i, 'mysql:'));
  const fault = (cause: string) => new SetupError(`${source} ${cause}.`);
  const options: ConnectionOptions = {};
  const files: SslOptions = {};
  let mode: Mode | undefined;

  for (const [key, value] of [...url.searchParams]) {
    // The driver has a form of its own for TLS, as JSON or as the name of a provider.
    if (DRIVER_KEYS.test(key) || (key === 'ssl' && /^(\{|Amazon RDS$)/.test(value))) continue;
    url.searchParams.delete(key);
    const file = FILE_KEYS.get(squeezed(key));
    if (file) {
      try {
        files[file] = readFileSync(value);
      } catch (error) {
        throw fault(`names a file in ${key} that cannot be read: ${errorMessage(error)}`);
      }
    } else if (MODE_KEYS.includes(squeezed(key))) {
      const named = MODE_NAMES.get(squeezed(value));
      if (!named)
        throw fault(
          `has an unknown value for ${key}. Use ssl-mode with one of ${MODES.join(', ')}`,
        );
      // Of two, the stricter counts.
      if (!mode || MODES.indexOf(named) > MODES.indexOf(mode)) mode = named;
    } else if (key === 'socket') options.socketPath = value;
    else
      throw fault(
        `has the unknown option ${JSON.stringify(key)}. It takes ssl-mode, ssl-ca, ssl-cert, ssl-key and socket`,
      );
  }

  // As in MySQL's own client, a CA that is given is also used.
  if (files.ca && (!mode || mode === 'REQUIRED' || mode === 'PREFERRED')) mode = 'VERIFY_CA';
  mode ??= files.cert ? 'REQUIRED' : 'DISABLED';
  if (mode === 'VERIFY_IDENTITY' && isIP(url.hostname.replace(/^\[|\]$/g, '')))
    throw fault("can verify a server's identity only by its name. Use that, or ssl-mode=VERIFY_CA");
  if (mode !== 'DISABLED') {
    const rejectUnauthorized = mode.startsWith('VERIFY');
    options.ssl = { ...files, rejectUnauthorized, verifyIdentity: mode === 'VERIFY_IDENTITY' };
  }
  return { options: { ...options, uri: url.href }, isTlsOptional: mode === 'PREFERRED' };
}

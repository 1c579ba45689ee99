import { isIP } from 'node:net';
import { domainToASCII } from 'node:url';
import type { Settings } from '@eludris/config';
import { errorCode } from '@eludris/todel';
import type { Transporter } from 'nodemailer';

export type EmailSettings = NonNullable<Settings['email']>;

const USUAL_PORTS = { implicit: 465, starttls: 587, none: 25 };
const TIMEOUT_MS = 15_000;

/** Relays refuse a greeting that is no full host name. Without one, the sender's domain will do. */
function greetingName(instanceUrl: string, sender: string): string {
  const { hostname } = new URL(instanceUrl);
  const isFullName = hostname.includes('.') && !isIP(hostname);
  return isFullName ? hostname : domainToASCII(sender.slice(sender.lastIndexOf('@') + 1));
}

export async function openRelay(email: EmailSettings, instanceUrl: string): Promise<Transporter> {
  const { relay, port, tls, credentials, name, address } = email;
  const { createTransport } = await import('nodemailer');
  const security =
    tls ?? (port === undefined || port === USUAL_PORTS.implicit ? 'implicit' : 'starttls');
  return createTransport(
    {
      host: relay,
      port: port ?? USUAL_PORTS[security],
      name: greetingName(instanceUrl, address),
      secure: security === 'implicit',
      requireTLS: security === 'starttls',
      ignoreTLS: security === 'none',
      auth: credentials && { user: credentials.username, pass: credentials.password },
      connectionTimeout: TIMEOUT_MS,
      greetingTimeout: TIMEOUT_MS,
      socketTimeout: TIMEOUT_MS,
    },
    { from: { name, address } },
  );
}

/** A 4xx means "later", as when a relay greylists. So does a relay that is not there. */
export function isWorthRetrying(error: unknown): boolean {
  const { responseCode } = error as { responseCode?: number };
  return responseCode
    ? responseCode >= 400 && responseCode < 500
    : /^E(CONNECTION|SOCKET|TIMEDOUT|DNS)$/.test(errorCode(error) ?? '');
}

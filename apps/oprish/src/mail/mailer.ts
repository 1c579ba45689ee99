import type { Logger, Settings } from '@eludris/config';
import type { Transporter } from 'nodemailer';
import { Background } from '../background';
import { compose, type Letter } from './letters';

type EmailSettings = NonNullable<Settings['email']>;

const USUAL_PORTS = { implicit: 465, starttls: 587, none: 25 };
const TIMEOUT_MS = 15_000;

async function connect({ relay, port, tls, credentials }: EmailSettings): Promise<Transporter> {
  const { createTransport } = await import('nodemailer');
  const security =
    tls ?? (port === undefined || port === USUAL_PORTS.implicit ? 'implicit' : 'starttls');
  return createTransport({
    host: relay,
    port: port ?? USUAL_PORTS[security],
    secure: security === 'implicit',
    requireTLS: security === 'starttls',
    ignoreTLS: security === 'none',
    auth: credentials && { user: credentials.username, pass: credentials.password },
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  });
}

export class Mailer {
  readonly isOn: boolean;
  readonly background: Background;
  private transport: Promise<Transporter> | undefined;

  constructor(
    private readonly settings: Pick<Settings, 'email' | 'instanceName'>,
    log: Logger,
  ) {
    this.isOn = settings.email !== undefined;
    this.background = new Background('Sending mail', 4, log);
  }

  /** Returns at once. What the mail reports has been saved, whether or not the relay takes it. */
  send(
    { username, email: address }: { username: string; email: string | null },
    letter: Letter,
  ): void {
    const { email, instanceName } = this.settings;
    if (!email || !address) return;
    this.background.run(async () => {
      await (
        await (this.transport ??= connect(email))
      ).sendMail({
        from: { name: email.name, address: email.address },
        to: { name: username, address },
        ...compose(letter, { username, instanceName, subjects: email.subjects ?? {} }),
      });
    });
  }
}

import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ParsedMail } from 'mailparser';
import { onCleanUp, tempFolder } from './cleanup';
import { freePort, run } from './processes';
import { Changes } from './waiting';

type Mail = ParsedMail & { wasSecure: boolean; greeting: string };

export interface TestSmtp {
  /** For Eludris.toml and the environment of an instance that uses this server. */
  email: object;
  env: Record<string, string>;
  /** By address, the codes with which the next attempts to send there are refused. */
  refusals: Map<string, number[]>;
  /** Takes the earliest mail to this address. */
  next(address: string): Promise<Mail>;
}

/** Makes `key.pem` and `certificate.pem` for `localhost` in a new folder. */
export async function selfSignedCertificate(): Promise<string> {
  const cwd = tempFolder();
  const request =
    'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost';
  await run('openssl', `${request} -keyout key.pem -out certificate.pem`.split(' '), { cwd });
  return cwd;
}

/** A real SMTP server on loopback, which wants a password. */
export async function startSmtp(tls: 'implicit' | 'starttls' | 'none'): Promise<TestSmtp> {
  const [{ SMTPServer }, { simpleParser }] = await Promise.all([
    import('smtp-server'),
    import('mailparser'),
  ]);
  const [folder, port] = [await selfSignedCertificate(), await freePort()];
  const credentials = { username: 'mailer', password: 'hunter2' };
  const inbox: { to: string[]; mail: Mail }[] = [];
  const refusals = new Map<string, number[]>();
  const changes = new Changes();

  const server = new SMTPServer({
    secure: tls === 'implicit',
    key: readFileSync(join(folder, 'key.pem')),
    cert: readFileSync(join(folder, 'certificate.pem')),
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 1,
    onAuth: ({ password }, _session, done) =>
      password === credentials.password
        ? done(null, { user: 'mailer' })
        : done(new Error('Wrong password')),
    onRcptTo({ address }, _session, done) {
      const responseCode = refusals.get(address)?.shift();
      done(responseCode ? Object.assign(new Error('Refused'), { responseCode }) : null);
    },
    onData(stream, { envelope, secure, hostNameAppearsAs }, done) {
      simpleParser(stream).then((mail) => {
        inbox.push({
          to: envelope.rcptTo.map(({ address }) => address),
          mail: { ...mail, wasSecure: secure, greeting: hostNameAppearsAs },
        });
        changes.notify();
        done();
      }, done);
    },
  }).on('error', () => undefined);
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onCleanUp(() => server.close());

  const take = (address: string) => {
    const at = inbox.findIndex(({ to }) => to.join() === address);
    return at < 0 ? undefined : inbox.splice(at, 1)[0]?.mail;
  };
  return {
    email: {
      relay: 'localhost',
      port,
      tls,
      name: 'Tëst',
      address: 'noreply@example.org',
      credentials,
    },
    env: { NODE_EXTRA_CA_CERTS: join(folder, 'certificate.pem') },
    refusals,
    next: (address) =>
      changes.until(
        () => take(address),
        () => `a mail to ${address}`,
      ),
  };
}

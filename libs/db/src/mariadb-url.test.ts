import { join } from 'node:path';
import { createLogger } from '@eludris/config';
import {
  createDatabase,
  describeWith,
  selfSignedCertificate,
  startMariaDb,
} from '@eludris/testing';
import { sql } from 'kysely';
import { connectDatabase } from './database';

const log = createLogger({ logLevel: 'silent' });

/** Whether the connections are encrypted. A refusal comes at once, although we would wait an hour. */
async function isEncrypted(databaseUrl) {
  const { db, close } = await connectDatabase({ databaseUrl, startupWaitMs: 3_600_000 }, log);
  const { rows } = await sql`show session status like 'Ssl_cipher'`.execute(db).finally(close);
  return rows[0].Value !== '';
}

describeWith(['mariadbd', 'openssl'], 'DATABASE_URL', () => {
  let secure, plain, certificates;
  beforeAll(async () => {
    const [own, other] = [await selfSignedCertificate(), await selfSignedCertificate()];
    certificates = { OWN: join(own, 'certificate.pem'), OTHER: join(other, 'certificate.pem') };
    const server = await startMariaDb(
      `--ssl-cert=${certificates.OWN}`,
      `--ssl-key=${join(own, 'key.pem')}`,
    );
    secure = (await createDatabase(server.url)).replace('127.0.0.1', 'localhost');
    plain = await createDatabase();
  });
  const withOptions = (query) =>
    `${secure}?${query.replace(/OWN|OTHER/, (name) => certificates[name])}`;

  it.each([
    ['', false],
    ['ssl-mode=DISABLED&charset=utf8mb4', false],
    ['ssl-mode=PREFERRED', true],
    ['ssl-mode=REQUIRED', true],
    ['sslmode=require', true],
    ['tls=skip-verify', true],
    ['ssl={"rejectUnauthorized":false}', true],
    ['ssl-mode=VERIFY_CA&ssl-ca=OWN', true],
    ['ssl_mode=verify_identity&ssl_ca=OWN', true],
  ])('with ?%s uses TLS: %s', async (query, expected) => {
    expect(await isEncrypted(withOptions(query))).toBe(expected);
  });

  it.each([
    ['ssl-mode=VERIFY_CA', /self-signed/],
    ['ssl=true', /self-signed/],
    ['ssl-mode=REQUIRED&ssl-ca=OTHER', /self-signed/],
    ['ssl-ca=/nowhere', /ssl-ca that cannot be read/],
    ['ssl-mode=REQUIERD', /unknown value for ssl-mode/],
    ['ssl-mod=REQUIRED', /unknown option "ssl-mod"/],
  ])('with ?%s is refused', (query, cause) =>
    expect(isEncrypted(withOptions(query))).rejects.toThrow(cause),
  );

  it('falls back to plain text only where TLS is merely preferred', async () => {
    expect(await isEncrypted(`${plain}?ssl-mode=PREFERRED`)).toBe(false);
    await expect(isEncrypted(`${plain}?ssl-mode=REQUIRED`)).rejects.toThrow(
      'does not support secure',
    );
  });

  it('says that MariaDB is needed when it finds MySQL', async () => {
    const { url } = await startMariaDb('--version=8.4.3');
    await expect(isEncrypted(await createDatabase(url))).rejects.toThrow(
      'needs MariaDB, and this server is MySQL 8.4.3',
    );
  });
});

import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import {
  describeWith,
  eventually,
  freePort,
  GatewayClient,
  HttpClient,
  prepareInstance,
  selfSignedCertificate,
  startNginx,
  tempFolder,
  TestProcess,
} from '@eludris/testing';

async function caddy(port, { env }) {
  const folder = tempFolder();
  // For `localhost`, Caddy signs the certificate itself. It must keep that to its own folder.
  const options = `admin off\nskip_install_trust\nauto_https disable_redirects\ndefault_bind 127.0.0.1\nhttp_port ${await freePort()}`;
  writeFileSync(
    join(folder, 'Caddyfile'),
    `{\n${options}\n}\nimport ${resolve('docker/Caddyfile')}\n`,
  );
  const upstreams = ['OPRISH', 'PANDEMONIUM', 'EFFIS', 'VOICE'].map((name) => [
    `${name}_UPSTREAM`,
    `127.0.0.1:${env[`${name}_PORT`]}`,
  ]);
  await new TestProcess('caddy', ['run'], {
    cwd: folder,
    env: { HOME: folder, ELUDRIS_DOMAIN: `localhost:${port}`, ...Object.fromEntries(upstreams) },
  }).printed(/certificate obtained successfully/);
  return join(folder, '.local/share/caddy/pki/authorities/local/root.crt');
}

async function nginx(port, { env }, edit = (text) => text) {
  const folder = await selfSignedCertificate();
  const ports = {
    7159: env.OPRISH_PORT,
    7160: env.PANDEMONIUM_PORT,
    7161: env.EFFIS_PORT,
    7162: env.VOICE_PORT,
  };
  const shipped = readFileSync('docker/nginx.conf', 'utf8')
    .replace(/\b(7159|7160|7161|7162)\b/g, (standard) => ports[standard])
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replace(/\S+fullchain.pem/, join(folder, 'certificate.pem'))
    .replace(/\S+privkey.pem/, join(folder, 'key.pem'));
  await startNginx(edit(shipped));
  return join(folder, 'certificate.pem');
}

async function behind(proxy, edit) {
  const port = await freePort();
  const base = `localhost:${port}`;
  const instance = await prepareInstance({
    env: { TRUSTED_PROXIES: '127.0.0.1' },
    settings: {
      rate_limit_multiplier: 1,
      oprish: {
        url: `https://${base}`,
        rate_limits: { message_create: { reset_after: 600, limit: 1 } },
      },
      pandemonium: { url: `wss://${base}/gateway`, rate_limit: { limit: 100 } },
      effis: { url: `https://${base}/cdn`, attachment_file_size: '20MB' },
    },
  });
  const [certificate] = await Promise.all([proxy(port, instance, edit), instance.start()]);
  const doctor = () => instance.cli(['doctor'], { env: { NODE_EXTRA_CA_CERTS: certificate } });
  return { instance, doctor, tls: { ca: readFileSync(certificate), family: 4 } };
}

for (const proxy of [caddy, nginx]) {
  describeWith([proxy.name, 'openssl'], `the shipped ${proxy.name} config`, () => {
    let instance, doctor, tls, info;
    const client = (url, localAddress) => new HttpClient(url, {}, { ...tls, localAddress });
    beforeAll(async () => {
      ({ instance, doctor, tls } = await behind(proxy));
      const { oprish_url } = (await instance.oprish.get('/')).body;
      info = (await eventually(() => client(oprish_url).get('/'))).body;
    });

    it('carries messages, and limits two clients separately whatever they claim', async () => {
      const gateway = await GatewayClient.open(info.pandemonium_url, tls);
      await gateway.next('HELLO');
      const say = async (from, claim) =>
        (
          await client(info.oprish_url, from)
            .from(claim)
            .post('//messages', { author: from, content: 'x' })
        ).status;
      expect([
        await say('127.0.0.2', '192.0.2.1'),
        await say('127.0.0.2', '192.0.2.2'),
        await say('127.0.0.3', '192.0.2.1'),
      ]).toEqual([200, 429, 200]);
      expect((await gateway.take('MESSAGE_CREATE', 2)).map(({ author }) => author)).toEqual([
        '127.0.0.2',
        '127.0.0.3',
      ]);
    });

    it('carries files both ways, in both versions', async () => {
      const content = randomBytes(5_000_000);
      for (const effis of [client(info.effis_url), client(`${info.effis_url}/v0.4`)]) {
        const { id } = (await effis.upload(content, 'a.bin', '')).body;
        expect((await effis.get(`/attachments/${id}`)).bytes.equals(content)).toBe(true);
        expect((await effis.get(`/${id}`, { range: 'bytes=5-9' })).bytes).toEqual(
          content.subarray(5, 10),
        );
      }
      await instance.cli(['static', 'add', '-', '--name', 'a b%20?.txt'], { input: 'odd' });
      expect((await client(info.effis_url).get('/static/a%20b%2520%3F.txt')).bytes.toString()).toBe(
        'odd',
      );
    });

    it('has the doctor name a certificate that nobody trusts, and nothing that follows from it', async () => {
      const { output } = await instance.cli(['doctor']);
      expect(output.match(/will not trust this certificate/g)).toHaveLength(3);
      expect(output).not.toMatch(/body limit|Upgrade/);
    });

    it('satisfies the doctor', async () => {
      const outcome = await doctor();
      expect(outcome).toEqual({ status: 0, output: expect.not.stringContaining('FAIL') });
      expect(outcome.output).toMatch(/^ok +voice +media answers/m);
    });
  });
}

describeWith(['nginx', 'openssl'], 'a careless nginx config', () => {
  it('is caught by the doctor', async () => {
    const { doctor } = await behind(nginx, (text) =>
      text.replace(/client_max_body_size.*|proxy_set_header Upgrade.*/g, ''),
    );
    expect((await doctor()).output.match(/^FAIL +\w+|Upgrade and|client_max_body_size/gm)).toEqual([
      'FAIL  websocket',
      'Upgrade and',
      'FAIL  upload',
      'client_max_body_size',
      'FAIL  voice',
    ]);
  });
});

import { once } from 'node:events';
import { Readable } from 'node:stream';
import { localUrl, SERVICES, urlFaults, type Config, type ServiceName } from '@eludris/config';
import { request } from 'undici';
import { WebSocket } from 'ws';
import { illnessOf } from '../health';
import { Diagnosis, type Check } from './check';

const ANSWER_TIMEOUT_MS = 10_000;
const UPLOAD_TIMEOUT_MS = 10 * 60_000;

const FIXES_BY_CODE: [code: RegExp, fix: string][] = [
  [
    /CERT_HAS_EXPIRED|CERT_NOT_YET/,
    "Renew the proxy's certificate, or correct this machine's clock.",
  ],
  [/CERT_ALTNAME/, 'Give the proxy a certificate for this name.'],
  [
    /CERT|UNABLE_TO_(VERIFY|GET)/,
    'Clients will not trust this certificate either. Get one from a public authority, and serve its whole chain. For an authority of your own, run this with NODE_EXTRA_CA_CERTS.',
  ],
  [/^ERR_SSL/, 'Nothing speaks TLS there. Put a proxy in front, or advertise http and ws.'],
  [/ENOTFOUND|EAI_AGAIN/, 'Add a DNS record for this name, or correct it in Eludris.toml.'],
];

async function checkAnswers(config: Config, service: ServiceName): Promise<string> {
  const url = config.urls[service];
  const fault = urlFaults(config).find((each) => each.service === service);
  if (fault) throw new Diagnosis(fault.cause, fault.fix);
  const illness = await illnessOf(url, service);
  if (!illness) return `${url} answers`;

  const cause = `${url}: ${illness.reason}`;
  const fix = FIXES_BY_CODE.find(([code]) => code.test(illness.code ?? ''))?.[1];
  if (fix) throw new Diagnosis(cause, fix);
  if (illness.from === 'service')
    throw new Diagnosis(cause, 'The address is right. Mend what the service reports.');
  const local = localUrl(config, service);
  if ((await illnessOf(local, service))?.from === 'nobody')
    throw new Diagnosis(
      `${service} is not running: nothing answers at ${local}`,
      'Start the instance, with "eludris start" or "eludris deploy".',
    );
  throw new Error(cause);
}

async function checkUpgrade(url: string): Promise<string> {
  const socket = new WebSocket(url, { handshakeTimeout: ANSWER_TIMEOUT_MS });
  try {
    const signal = AbortSignal.timeout(ANSWER_TIMEOUT_MS);
    const [first] = (await once(socket, 'message', { signal })) as [Buffer];
    if (!/"op":"(HELLO|RATE_LIMIT)"/.test(first.toString())) throw new Error('No HELLO came');
    return 'a WebSocket connects and is greeted';
  } finally {
    socket.on('error', () => undefined).terminate();
  }
}

/** Sends a file of the largest size, with a field that Effis refuses only when it has read it all. */
async function checkUpload(url: string, size: number): Promise<string> {
  const part = (name: string) => `--doctor\r\nContent-Disposition: form-data; name="${name}"`;
  const head = Buffer.from(`${part('file')}; filename="doctor"\r\n\r\n`);
  const tail = Buffer.from(`\r\n${part('spoiler')}\r\n\r\nrefuse this\r\n--doctor--\r\n`);
  function* form(): Generator<Buffer> {
    yield head;
    const zeros = Buffer.alloc(256 * 1024);
    for (let left = size; left > 0; left -= zeros.length) yield zeros.subarray(0, left);
    yield tail;
  }
  const { statusCode, body } = await request(url, {
    method: 'POST',
    headers: {
      'content-type': 'multipart/form-data; boundary=doctor',
      'content-length': `${head.length + size + tail.length}`,
    },
    body: Readable.from(form()),
    signal: AbortSignal.timeout(UPLOAD_TIMEOUT_MS),
  });
  const answer = await body.text();
  if (answer.includes('"spoiler"')) return `a body of ${size} bytes gets through`;
  if (/^\{"status":(401|413|429|507),/.test(answer)) {
    return `not tried in full: Effis was reached, and answered ${statusCode} before the end`;
  }
  throw new Error(`A body of ${size} bytes was answered with ${statusCode}`);
}

function checkProxyTrust(config: Config): Promise<string> {
  // We never speak TLS, so an https address means a proxy.
  const isProxied = Object.values(config.urls).some((url) => /^(https|wss):/.test(url));
  if (isProxied && config.trustedProxies.length === 0) {
    return Promise.reject(new Error('No proxy is trusted, so all clients share one rate limit'));
  }
  return Promise.resolve(`trusted: ${config.trustedProxies.join(', ') || 'none'}`);
}

/** Whether the instance answers where it tells clients to go. */
export const addressChecks = (config: Config): Check[] => [
  ...SERVICES.map((service) => ({
    name: service,
    run: () => checkAnswers(config, service),
    fix:
      `Make ${service}.url in Eludris.toml lead to ` +
      `${localUrl(config, service)}. A proxy must strip its own part of the path.`,
  })),
  {
    name: 'websocket',
    needs: ['pandemonium'],
    run: () => checkUpgrade(config.urls.pandemonium),
    fix: 'Have the proxy use HTTP/1.1 and pass on the Upgrade and Connection headers.',
  },
  {
    name: 'upload',
    needs: ['effis'],
    run: () => checkUpload(config.urls.effis, config.attachmentFileSize),
    fix: "Raise the proxy's body limit (in nginx, client_max_body_size), or lower effis.attachment_file_size.",
  },
  {
    name: 'proxies',
    run: () => checkProxyTrust(config),
    fix: "Put the proxy's address in TRUSTED_PROXIES in .env.",
  },
];

import { createHash, createHmac } from 'node:crypto';
import { request as httpRequest, type IncomingMessage, type ServerResponse } from 'node:http';
import { tempFolder } from './cleanup';
import { freePort, TestProcess } from './processes';
import { printing, TestServer } from './servers';
import { startWebsite } from './website';

const KEY = 'S3RVER';

type Signed = Pick<IncomingMessage, 'method' | 'url' | 'headers'>;

/** Signature Version 4 of the request as it came, as the strictest servers work it out. */
export function signatureOf({ method = '', url = '', headers }: Signed, secret: string): string {
  const [, scope = '', names = ''] =
    /Credential=[^/]+\/([^,]+), ?SignedHeaders=([^,]+)/.exec(headers.authorization ?? '') ?? [];
  const [path = '', search = ''] = url.split('?');
  const pairs = search
    .split('&')
    .filter(Boolean)
    .map((pair) => `${pair}=`.split('=', 2));
  const canonical = [
    method,
    path,
    pairs
      .sort(([a = ''], [b = '']) => (a < b ? -1 : 1))
      .map((pair) => pair.join('='))
      .join('&'),
    names
      .split(';')
      .map((name) => `${name}:${String(headers[name]).trim()}\n`)
      .join(''),
    names,
    headers['x-amz-content-sha256'],
  ].join('\n');
  const digest = createHash('sha256').update(canonical).digest('hex');
  const toSign = ['AWS4-HMAC-SHA256', headers['x-amz-date'], scope, digest].join('\n');
  return [...scope.split('/'), toSign]
    .reduce<Buffer>(
      (key, text) => createHmac('sha256', key).update(text).digest(),
      Buffer.from(`AWS4${secret}`),
    )
    .toString('hex');
}

/** Answers a request in the server's place and gives true, or lets it through. */
type Meddler = (request: IncomingMessage, response: ServerResponse) => unknown;

export interface TestS3 {
  /** What stores the objects. While it is stopped, connections to the bucket are reset. */
  server: TestServer;
  /** The variables that select the bucket. */
  env: Record<string, string>;
  /** The path of every request so far. */
  requests: string[];
  meddle?: Meddler;
}

function startStore(port: number): Promise<TestServer> {
  const options = { port, address: '127.0.0.1', directory: tempFolder(), silent: true };
  const script = `new (require('@20minutes/s3rver'))({
    ...${JSON.stringify(options)}, configureBuckets: [{ name: 'eludris' }],
  }).run().then(() => console.log('listening'))`;
  const launch = () => new TestProcess(process.execPath, ['-e', script]);
  return new TestServer(`http://127.0.0.1:${port}`, launch, printing(/listening/)).start();
}

/** One empty bucket. S3rver checks no signature, so a front of our own does. */
export async function startS3(): Promise<TestS3> {
  const port = await freePort();
  const server = await startStore(port);
  const front = await startWebsite((request, response) => {
    const { method, url: path, headers } = request;
    if (!headers.authorization?.endsWith(`Signature=${signatureOf(request, KEY)}`))
      return void response.writeHead(403).end('<Error><Code>SignatureDoesNotMatch</Code></Error>');
    if (s3.meddle?.(request, response)) return;
    const onward = httpRequest(
      { host: '127.0.0.1', port, method, path, headers, agent: false },
      (answer) => answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)),
    );
    request.pipe(onward.on('error', () => response.destroy()));
  });
  const env = { S3_URL: `${front.url}/eludris`, S3_ACCESS_KEY_ID: KEY, S3_SECRET_ACCESS_KEY: KEY };
  const s3: TestS3 = { server, env, requests: front.requests };
  return s3;
}

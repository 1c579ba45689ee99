import { once } from 'node:events';
import {
  request as httpRequest,
  type ClientRequest,
  type IncomingHttpHeaders,
  type IncomingMessage,
} from 'node:http';
import { request as httpsRequest, type RequestOptions } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { checkReply } from './contract';

type Headers = Record<string, string | number>;

export interface Reply {
  status: number;
  headers: IncomingHttpHeaders;
  bytes: Buffer;
  /** Parsed, when the reply is JSON. */
  body: unknown;
}

export const statusesOf = async (...replies: Promise<Reply>[]): Promise<number[]> =>
  (await Promise.all(replies)).map(({ status }) => status);

export type Part = [name: string, value: string | Buffer, fileName?: string];

/** A form as browsers encode it, with its parts in the given order. */
export function multipart(...parts: Part[]): { headers: Headers; bytes: Buffer } {
  const boundary = '----form-boundary-7MA4YWxkTrZu0gW';
  const pieces = parts.flatMap(([name, value, fileName]) => {
    const escaped = fileName?.replace(/["\r\n]/g, encodeURIComponent);
    const file = escaped === undefined ? '' : `; filename="${escaped}"`;
    const head = `--${boundary}\r\nContent-Disposition: form-data; name="${name}"${file}\r\n\r\n`;
    return [head, value, '\r\n'];
  });
  return {
    headers: { 'content-type': `multipart/form-data; boundary=${boundary}` },
    bytes: Buffer.concat([...pieces, `--${boundary}--\r\n`].map((piece) => Buffer.from(piece))),
  };
}

async function readReply(request: ClientRequest): Promise<Reply> {
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  // The server may stop reading once it has answered.
  request.on('error', () => undefined);
  const { statusCode: status = 0, headers } = response;
  const bytes = await buffer(response);
  const isJson = bytes.length > 0 && headers['content-type']?.startsWith('application/json');
  return { status, headers, bytes, body: isJson ? JSON.parse(bytes.toString()) : undefined };
}

/** Unlike `fetch`, this sends a path exactly as it is written. */
export class HttpClient {
  constructor(
    readonly url: string,
    private readonly headers: Headers = {},
    private readonly options: RequestOptions = {},
  ) {}

  with(headers: Headers): HttpClient {
    return new HttpClient(this.url, { ...this.headers, ...headers }, this.options);
  }

  /** A client at another address, for an instance that trusts loopback as a proxy. */
  from(address: string): HttpClient {
    return this.with({ 'x-forwarded-for': address });
  }

  under(prefix: string): HttpClient {
    return new HttpClient(this.url + prefix, this.headers, this.options);
  }

  /** Starts a request whose body the caller writes. */
  open(
    method: string,
    path: string,
    headers: Headers = {},
  ): { request: ClientRequest; reply: Promise<Reply> } {
    const { protocol, hostname, port, pathname } = new URL(this.url);
    const request = (protocol === 'https:' ? httpsRequest : httpRequest)({
      ...this.options,
      hostname,
      port,
      method,
      path: pathname.replace(/\/$/, '') + path,
      headers: { ...this.headers, ...headers },
    });
    const reply = readReply(request).then((read) => {
      checkReply(port, method, request.path, read);
      return read;
    });
    return { request, reply };
  }

  /** Text and bytes are sent as they are, and anything else as JSON. */
  send(method: string, path: string, body?: unknown, headers: Headers = {}): Promise<Reply> {
    const isRaw = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
    const bytes = isRaw ? body : JSON.stringify(body);
    const length: Headers =
      bytes === undefined ? {} : { 'content-length': Buffer.byteLength(bytes) };
    const { request, reply } = this.open(method, path, { ...length, ...headers });
    request.end(bytes);
    return reply;
  }

  get(path: string, headers?: Headers): Promise<Reply> {
    return this.send('GET', path, undefined, headers);
  }

  post(path: string, body?: unknown, headers?: Headers): Promise<Reply> {
    return this.send('POST', path, body, headers);
  }

  patch(path: string, body?: unknown): Promise<Reply> {
    return this.send('PATCH', path, body);
  }

  put(path: string, body?: unknown): Promise<Reply> {
    return this.send('PUT', path, body);
  }

  delete(path: string, body?: unknown): Promise<Reply> {
    return this.send('DELETE', path, body);
  }

  postForm(path: string, ...parts: Part[]): Promise<Reply> {
    const { bytes, headers } = multipart(...parts);
    return this.post(path, bytes, headers);
  }

  upload(content: string | Buffer, name = 'file.bin', path = '/'): Promise<Reply> {
    return this.postForm(path, ['file', content, name]);
  }
}

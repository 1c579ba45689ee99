/** RFC 9421, as instances use it on requests and on replies. The library leaves the body to its caller. */
import type { IncomingHttpHeaders } from 'node:http';
import {
  createSignatureSync,
  verifySignature,
  type MessageDescriptor,
  type SignatureParameters,
} from 'http-message-sig';
import { ALGORITHM, verifierFor, type OwnKey } from './keys';

const LABEL = 'eludris';
const MAX_SKEW_SECONDS = 300;

export const RECIPIENT = 'eludris-recipient';
export const ACTING_USER = 'eludris-user';
export const NO_USER = 'none';
export const IDEMPOTENCY_KEY = 'idempotency-key';

const REQUEST_PARTS = ['@method', '@path', '@query', 'content-digest', RECIPIENT, ACTING_USER];
const REPLY_PARTS = ['@status', 'content-digest'];

type Headers = Record<string, string>;

export const contentDigest = (sha256: Buffer): string => `sha-256=:${sha256.toString('base64')}:`;

/** The one spelling of a path, as a proxy may decode and encode it on the way. */
export const pathOf = (segments: (string | number)[]): string =>
  segments.map((segment) => `/${encodeURIComponent(segment)}`).join('');

const fieldsOf = (headers: IncomingHttpHeaders) =>
  Object.entries(headers).flatMap(([name, values = []]) =>
    [values].flat().map((value) => ({ name, value })),
  );

const requestParts = (headers: IncomingHttpHeaders): string[] =>
  IDEMPOTENCY_KEY in headers ? [...REQUEST_PARTS, IDEMPOTENCY_KEY] : REQUEST_PARTS;

function signatureFor(
  key: OwnKey,
  message: MessageDescriptor,
  components: string[],
  parameters: SignatureParameters,
): Headers {
  const { signature, signatureInput } = createSignatureSync(message, {
    label: LABEL,
    components,
    parameters: { created: Math.floor(Date.now() / 1000), keyid: key.fingerprint, ...parameters },
    signer: key.signer,
  });
  return { signature, 'signature-input': signatureInput };
}

export function signRequest(
  key: OwnKey,
  { method, url, headers }: { method: string; url: string; headers: Headers },
  nonce: string,
): Headers {
  const message = { kind: 'request', method, targetUri: url, fields: fieldsOf(headers) } as const;
  return { ...headers, ...signatureFor(key, message, requestParts(headers), { nonce }) };
}

/** With its request's nonce, so that it answers no other. */
export function signReply(key: OwnKey, status: number, sha256: Buffer, nonce: string): Headers {
  const headers = { 'content-digest': contentDigest(sha256) };
  const message = { kind: 'response', status, fields: fieldsOf(headers) } as const;
  return { ...headers, ...signatureFor(key, message, REPLY_PARTS, { nonce }) };
}

/** What a request says of itself, which is needed to check it and to sign a refusal. */
export function claimsIn(headers: IncomingHttpHeaders): { keyid: string; nonce: string } {
  const input = String(headers['signature-input']);
  const read = (pattern: RegExp) => pattern.exec(input)?.[1] ?? '';
  return { keyid: read(/;keyid="([\w-]{43})"/), nonce: read(/;nonce="([\w.-]{1,80})"/) };
}

/** Throws unless this key has signed it, and that a moment ago. */
export async function verifyRequest(
  publicKey: string,
  { method, url, headers }: { method: string; url: string; headers: IncomingHttpHeaders },
): Promise<void> {
  await verifySignature(
    { kind: 'request', method, targetUri: url, fields: fieldsOf(headers) },
    {
      label: LABEL,
      resolveVerifier: () => verifierFor(publicKey),
      policy: {
        algorithms: [ALGORITHM],
        requiredComponents: requestParts(headers),
        requiredParameters: ['created', 'nonce'],
        maxAge: 0,
        clockSkew: MAX_SKEW_SECONDS,
        validate: ({ parameters }) => parameters.nonce === claimsIn(headers).nonce,
      },
    },
  );
}

/** The nonce shows that it is fresh. So a peer whose clock is wrong can still tell us that. */
export async function verifyReply(
  publicKey: string,
  { statusCode, headers }: { statusCode: number; headers: IncomingHttpHeaders },
  nonce: string,
): Promise<void> {
  await verifySignature(
    { kind: 'response', status: statusCode, fields: fieldsOf(headers) },
    {
      label: LABEL,
      resolveVerifier: () => verifierFor(publicKey),
      policy: {
        algorithms: [ALGORITHM],
        requiredComponents: REPLY_PARTS,
        requiredParameters: ['nonce'],
        clockSkew: Number.MAX_SAFE_INTEGER,
        validate: ({ parameters }) => parameters.nonce === nonce,
      },
    },
  );
}

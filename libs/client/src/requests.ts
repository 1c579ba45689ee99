/** From a call's name and input to its request. */
import type { MessageCreate } from '@eludris/todel';
import { OPERATIONS, type Api } from './operations';
import { fetchAnswer, randomKey, type Exchange } from './rest';

export type Input = Record<string, unknown>;

/** These take an Idempotency-Key, and so can be repeated. A `nonce` in their body is used as that. */
const WRITINGS = ['postMessage', 'createPost', 'createComment'];

/** A header holds only ASCII. */
const keyFor = ({ nonce }: MessageCreate): string =>
  (nonce || randomKey()).replace(/[^!-~]/g, (unit) => unit.charCodeAt(0).toString(36));

export function queryOf(values: Record<string, unknown>): string {
  const present = Object.entries(values).filter(([, value]) => value !== undefined);
  return present.length === 0
    ? ''
    : `?${new URLSearchParams(present.map(([key, value]) => [key, String(value)])).toString()}`;
}

export function exchangeFor(
  apiUrl: string,
  authorization: Record<string, string>,
  name: keyof Api,
  { body, ...values }: Input,
): Exchange {
  const { method, path } = OPERATIONS[name];
  const query = Object.fromEntries(
    Object.entries(values).filter(([key]) => !path.includes(`{${key}}`)),
  );
  const filled = path.replace(/\{(\w+)\}/g, (_, key: string) =>
    encodeURIComponent(String(values[key])),
  );
  const isWriting = WRITINGS.includes(name);
  const key = isWriting && keyFor(body as MessageCreate);
  const headers = { ...authorization, ...(key && { 'Idempotency-Key': key }) };
  const request = { method, headers, body: JSON.stringify(body) };
  return {
    limitKey: `${name} ${String(values.channelId)}`,
    isRepeatable: isWriting || (['GET', 'PUT'].includes(method) && name !== 'joinSphere'),
    send: () => fetchAnswer(apiUrl + filled + queryOf(query), request),
  };
}

import { readFileSync } from 'node:fs';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { onCleanUp } from './cleanup';
import type { Reply } from './http-client';
import { revoltProblem } from './revolt/contract';

/** The committed API documents, which a test holds equal to the served ones. */
export const SNAPSHOTS = 'tools/api/snapshots';

type Node = { [key: string]: Node | undefined };

const OUTSIDE_THE_API = /^\/(health|docs|app|\.well-known|openapi\.json|asyncapi\.json)(\/|$)/;

const ajv = new Ajv2020({
  validateSchema: false,
  code: { optimize: false },
  strict: false,
  validateFormats: false,
  inlineRefs: false,
});
const documents = new Map<string, Node>();
const servicesByPort = new Map<string, string>();
const violations = new Set<string>();

/** The documents leave objects open for later fields. Here, a field that they lack is a fault. */
const closed = (_key: string, value: Node | null): unknown =>
  value?.properties && 'type' in value ? { additionalProperties: false, ...value } : value;

function documentOf(name: string): Node {
  let document = documents.get(name);
  if (!document) {
    document = JSON.parse(readFileSync(`${SNAPSHOTS}/${name}.json`, 'utf8'), closed) as Node;
    documents.set(name, document);
    ajv.addSchema(document, name, undefined, false);
  }
  return document;
}

function mismatch(name: string, at: string[], value: unknown): string | undefined {
  const pointer = at.map((key) => encodeURIComponent(key.replaceAll('/', '~1'))).join('/');
  const validate = ajv.getSchema(`${name}#/${pointer}`);
  if (!validate) return 'it is not documented';
  if (validate(value)) return undefined;
  const { instancePath = '', message = '', params } = validate.errors?.[0] ?? {};
  return `${instancePath} ${message} ${JSON.stringify(params)} in ${JSON.stringify(value).slice(0, 300)}`;
}

function findTemplate(paths: Node, method: string, path: string): string | undefined {
  const segments = path.replace(/(?<=.)\/$/, '').split('/');
  const fits = (parts: string[]) =>
    parts.length === segments.length &&
    parts.every((part, at) => (part.startsWith('{') ? segments[at] : part === segments[at]));
  // `{` sorts after letters, so fixed segments win.
  return Object.keys(paths)
    .sort()
    .find((template) => paths[template]?.[method] && fits(template.split('/')));
}

export function replyProblem(
  service: string,
  method: string,
  url: string,
  { status, headers, body, bytes }: Reply,
): string | undefined {
  const [, prefix, rest] = /^(\/v0\.4(?=[/?]|$))?([^?]*)/.exec(url.replace(/\/{2,}/g, '/')) ?? [];
  // A relayed route answers as the ordinary one does.
  const path = (prefix ? rest?.replace(/^\/external\/[^/]+/, '') : rest) || '/';
  if (['OPTIONS', 'HEAD'].includes(method) || OUTSIDE_THE_API.test(path)) return undefined;

  // A browser on its way to the web client.
  if (status === 302 && url === '/') return undefined;

  const name = `${service}-${prefix ? '0.4' : '0.3'}`;
  const { paths = {} } = documentOf(name);
  const bodyAt = (...at: string[]) =>
    mismatch(name, [...at, 'content', 'application/json', 'schema'], body);
  if (status >= 400) return bodyAt('components', 'responses', 'default');

  const verb = method.toLowerCase();
  const template = findTemplate(paths, verb, path) ?? '';
  const response = paths[template]?.[verb]?.responses?.[status];
  if (!response) return 'it is not documented';
  const undocumented = Object.keys(headers).find(
    (header) =>
      header.startsWith('x-ratelimit') &&
      status !== 304 &&
      !Object.keys(response.headers ?? {}).some((known) => known.toLowerCase() === header),
  );
  if (undocumented) return `${undocumented} is not documented`;
  if (!response.content) return bytes.length > 0 ? 'it should have no body' : undefined;
  if (response.content['*/*']) return undefined;
  return bodyAt('paths', template, verb, 'responses', `${status}`);
}

export function payloadProblem(payload: { op: string; d?: unknown }): string | undefined {
  if (payload.op === 'BULK')
    return (payload.d as { op: string }[]).map(payloadProblem).find(Boolean);
  documentOf('pandemonium');
  // A connection may turn from one version into the other.
  const problems = ['gateway', 'lobby'].map((channel) =>
    mismatch('pandemonium', ['channels', channel, 'messages', payload.op, 'payload'], payload),
  );
  return problems.every(Boolean) ? problems.join('; ') : undefined;
}

/** From now on, every reply from this address is checked against the service's document. */
export function watchReplies(url: string, service: string): void {
  const { port } = new URL(url);
  if (service !== 'pandemonium') servicesByPort.set(port, service);
  // Another kind of server may get the port next.
  onCleanUp(() => servicesByPort.delete(port));
}

export function checkReply(port: string, method: string, url: string, reply: Reply): void {
  const service = servicesByPort.get(port);
  const problem = /^\/revolt([/?]|$)/.test(url)
    ? service === 'oprish' && revoltProblem(method, url, reply)
    : service && replyProblem(service, method, url, reply);
  if (problem) violations.add(`${reply.status} for ${method} ${url.slice(0, 100)}: ${problem}`);
}

export function checkPayload(payload: { op: string }): void {
  const problem = payloadProblem(payload);
  if (problem) violations.add(`${payload.op}: ${problem}`);
}

/** Runs after every test. */
export function assertContractKept(): void {
  const found = [...violations].slice(0, 5);
  violations.clear();
  if (found.length > 0) throw new Error(`Not as the API documents say:\n${found.join('\n')}`);
}

/** Holds replies and events against the OpenAPI document of Revolt's own API package. */
import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import type { Reply } from '../http-client';

type Node = { [key: string]: Node | undefined };

let loaded: { ajv: Ajv; paths: Node } | undefined;

/** OpenAPI 3.0 lets any schema be `nullable`, and ajv only one with a type. */
function withNull(_key: string, value: Node | null): unknown {
  if (!value?.nullable) return value;
  const { nullable, ...schema } = value;
  return { anyOf: [schema, { type: 'null' }] };
}

function load(): { ajv: Ajv; paths: Node } {
  const document = JSON.parse(
    readFileSync('node_modules/stoat-api/OpenAPI.json', 'utf8'),
    withNull,
  ) as Node;
  // Its patterns are Rust's, and its lengths are limits of that server on what it is sent.
  const ajv = new Ajv({ strict: false, validateSchema: false, validateFormats: false });
  for (const keyword of ['pattern', 'maxLength']) ajv.removeKeyword(keyword);
  ajv.addSchema(document, 'revolt');
  return { ajv, paths: document.paths ?? {} };
}

function mismatch(at: string[], value: unknown): string | undefined {
  const { ajv } = (loaded ??= load());
  const validate = ajv.getSchema(
    `revolt#/${at.map((key) => encodeURIComponent(key.replaceAll('/', '~1'))).join('/')}`,
  );
  if (!validate) return 'Revolt does not document it';
  return validate(value)
    ? undefined
    : `${ajv.errorsText(validate.errors).slice(0, 500)} in ${JSON.stringify(value).slice(0, 500)}`;
}

export const revoltShapeProblem = (name: string, value: unknown): string | undefined =>
  mismatch(['components', 'schemas', name], value);

export function revoltProblem(
  method: string,
  url: string,
  { status, body }: Pick<Reply, 'status' | 'body'>,
): string | undefined {
  // Its manual has the first, and the second is our own word that the dialect is off.
  if (status === 429 || status === 421) return undefined;
  if (status >= 400) return revoltShapeProblem('Error', body);
  const { paths } = (loaded ??= load());
  const segments = (/^\/revolt([^?]*)/.exec(url)?.[1] || '/').split('/');
  const verb = method.toLowerCase();
  const fits = (parts: string[]) =>
    parts.length === segments.length &&
    parts.every((part, at) => part.startsWith('{') || part === segments[at]);
  // `{` sorts after letters, so fixed segments win.
  const template =
    Object.keys(paths)
      .sort()
      .find((each) => paths[each]?.[verb] && fits(each.split('/'))) ?? '';
  const response = paths[template]?.[verb]?.responses?.[status];
  if (!response) return 'Revolt does not document it';
  if (!response.content?.['application/json'])
    return body === undefined ? undefined : 'it should have no JSON';
  // For `include_channels` the document has IDs, where Revolt sends channels and its libraries read those.
  if (/include_channels=true/.test(url)) {
    const { channels } = body as { channels: unknown[] };
    const problems = channels.map((channel) => revoltShapeProblem('Channel', channel));
    return (
      problems.find(Boolean) ?? revoltShapeProblem('Server', { ...(body as object), channels: [] })
    );
  }
  return mismatch(
    ['paths', template, verb, 'responses', `${status}`, 'content', 'application/json', 'schema'],
    body,
  );
}

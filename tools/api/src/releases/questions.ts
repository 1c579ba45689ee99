import { createHash } from 'node:crypto';
import { eventually, type TestInstance } from '@eludris/testing';

/**
 * A way to read an instance, without changing it: a path under Oprish's `/v0.4`, a path of Effis,
 * the gateway's snapshot, or a command. `as` names whose token is sent.
 */
export type Question =
  | { api: string; as?: string }
  | { effis: string }
  | { gateway: string; as: string }
  | { cli: string };

export type Tokens = Record<string, string>;

/** Leaves out what depends on who is connected at the moment, or on the instance's port. */
const withoutPresence = (value: unknown): unknown =>
  JSON.parse(JSON.stringify(value), (_key, node: Record<string, unknown> | null) => {
    // Only one's own user has `email`, and only a visit has `instance`.
    if ((node?.username && !node.email) || node?.instance) delete node.status;
    if (node?.peers) delete node.host;
    return node?.standing ? { ...node, lag: 0, away: false } : node;
  });

async function askApi(instance: TestInstance, path: string, token?: string) {
  const get = () => instance.api.get(path, token ? { authorization: token } : {});
  // A search is refused while its index is being rebuilt.
  const { status, body } = await eventually(async () => {
    const reply = await get();
    if (reply.status === 503 && path.includes('/search')) throw new Error(`${path} stays at 503`);
    return reply;
  });
  // They come in no order.
  if (path.endsWith('/invites') && status < 300)
    (body as { code: string }[]).sort((a, b) => (a.code < b.code ? -1 : 1));
  return status < 300 ? { status, body: withoutPresence(body ?? null) } : { status };
}

async function askEffis(instance: TestInstance, path: string) {
  const { status, headers, body, bytes } = await instance.effis.get(path);
  if (status >= 300) return { status };
  if (body) return { status, body };
  const type = headers['content-type'];
  // A resized copy may be made again, by another version of the encoder.
  if (path.includes('size=')) return { status, type };
  return { status, type, sha256: createHash('sha256').update(bytes).digest('hex') };
}

async function askGateway(instance: TestInstance, query: string, token?: string) {
  const client = await instance.connect(`/v0.4${query}`);
  client.send('AUTHENTICATE', token);
  const snapshot = await client.next('AUTHENTICATED');
  client.socket.close();
  await client.closed();
  return withoutPresence(snapshot);
}

async function askCli(instance: TestInstance, command: string) {
  const { status, output } = await instance.cli(command.split(' '));
  // Words by their place, so that a further column is an added field.
  const lines = output.replaceAll(instance.effis.url, '<effis>').trim().split('\n');
  return { status, lines: lines.map((line) => Object.fromEntries(line.split(/\s+/).entries())) };
}

export function ask(instance: TestInstance, tokens: Tokens, question: Question): Promise<unknown> {
  if ('api' in question) return askApi(instance, question.api, tokens[question.as ?? '']);
  if ('effis' in question) return askEffis(instance, question.effis);
  if ('gateway' in question) return askGateway(instance, question.gateway, tokens[question.as]);
  return askCli(instance, question.cli);
}

/** The events after a cursor, or `RESYNC`. Presence is left out, as any connection causes some. */
export async function replay(
  instance: TestInstance,
  token: string | undefined,
  cursor: string | undefined,
): Promise<unknown[] | 'RESYNC'> {
  const client = await instance.connect('/v0.4');
  client.send('RESUME', { token, s: cursor });
  const end = await eventually(() => {
    const at = client.ops.findIndex((op) => op === 'RESUMED' || op === 'AUTHENTICATED');
    if (at < 0) throw new Error(`RESUME got only ${client.ops.join(', ')}`);
    return at;
  });
  client.socket.close();
  await client.closed();
  if (client.ops.includes('RESYNC')) return 'RESYNC';
  return client.received
    .slice(1, end)
    .filter(({ op }) => op !== 'PRESENCE_UPDATE')
    .map(({ op, d }) => withoutPresence({ op, d }));
}

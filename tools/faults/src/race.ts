import { eventually, HttpClient, ok, type GatewayClient, type TestUser } from '@eludris/testing';
import type { Message } from '@eludris/todel';
import { breachesIn, SANCTION, violationsIn, type RaceRecord } from './checker';
import { historyOf, Listener, until } from './clients';
import type { Cluster } from './cluster';
import type { Pick } from './plan';
import type { Sanction, Scene } from './sanctions';

/** How many messages each sender gets through before the sanction, and tries after it. */
const EACH = 4;
const REFUSALS = [401, 403, 404];
const LAST_WORD = 'That is all';

/** Sends one message after another through one Oprish, until it has tried enough late ones. */
class Racer {
  readonly sent: { content: string; isLate: boolean; status: number }[] = [];
  readonly done: Promise<void>;

  constructor(name: string, client: HttpClient, path: string, isImposed: () => boolean) {
    this.done = (async () => {
      while (this.sent.filter(({ isLate }) => isLate).length < EACH) {
        const [content, isLate] = [`${name}-${this.sent.length}`, isImposed()];
        // Keyed and plain messages are checked differently in their turn.
        const key = this.sent.length % 2 === 1 ? { 'idempotency-key': path + content } : undefined;
        const { status } = await client.post(path, { content }, key).catch(() => ({ status: 0 }));
        this.sent.push({ content, isLate, status });
      }
    })();
  }
}

function streamOf({ received }: GatewayClient, sanctionOp: string): RaceRecord['stream'] {
  return received.flatMap(({ op, d }): RaceRecord['stream'] => {
    if (op === sanctionOp) return [SANCTION];
    return op === 'MESSAGE_CREATE' ? [(d as Message).content ?? ''] : [];
  });
}

const clientOf = (url: string, { token }: TestUser): HttpClient =>
  new HttpClient(`${url}/v0.4`, { authorization: token });

/** Imposes a sanction while its target and the owner send on both processes. Gives what went wrong. */
export async function raceWith(
  { instance, oprish, pandemonium }: Cluster,
  sanction: Sanction,
  pick: Pick,
): Promise<string[]> {
  const [owner, member] = await Promise.all([instance.signUp(), instance.signUp()]);
  const { id, general } = await owner.createSphere({}, member);
  const elsewhere = (await owner.createSphere({}, member)).general;
  const role = await owner.make(`/spheres/${id}/roles`, { name: 'regular' });
  await ok(owner.put(`/spheres/${id}/members/${member.id}/roles/${role}`));
  const { url } = pick(oprish);
  const scene: Scene = {
    owner: clientOf(url, owner),
    member: clientOf(url, member),
    memberId: member.id,
    sphere: `/spheres/${id}`,
    channel: `/channels/${general}`,
    role,
  };
  await sanction.prepare?.(scene);

  const endsSession = sanction.op === 'LOGOUT';
  const witness = await (endsSession ? member : owner).connect();
  const gateways = pandemonium.map((each) => `${each.url.replace('http', 'ws')}/v0.4`);
  const listen = (urls: string[]) => new Listener(urls, member.token, pick);
  // One is cut off just before the sanction, and one is away from then until all is over.
  const [cut, away] = [listen(gateways), listen(gateways)];
  const listeners = [cut, away, ...gateways.map((each) => listen([each]))];

  const path = `${scene.channel}/messages`;
  let isImposed = false;
  const racersOf = (name: string, user: TestUser) =>
    oprish.map(
      (server, at) => new Racer(`${name}${at}`, clientOf(server.url, user), path, () => isImposed),
    );
  const [theirs, owners]: [Racer[], Racer[]] = [[], []];
  try {
    await until(() => listeners.every(({ cursor }) => cursor), 'the listeners');
    theirs.push(...racersOf('a', member), ...racersOf('b', member));
    owners.push(...racersOf('owner', owner));
    // By then each process has cached that the member may send.
    await until(() => theirs.every(({ sent }) => sent.length >= EACH), 'the first messages');
    cut.cut();
    away.stop();
    await ok(sanction.impose(scene));
    isImposed = true;
    await Promise.all([...theirs, ...owners].map(({ done }) => done));

    away.resume();
    await untilAllHaveHeard(listeners, () => owner.say(elsewhere, LAST_WORD));
    await witness.next(sanction.op);
  } finally {
    isImposed = true;
    for (const listener of listeners) listener.stop();
    witness.socket.terminate();
  }

  const sent = [...theirs, ...owners].flatMap((racer) => racer.sent);
  const contents = (some: typeof sent) => some.map(({ content }) => content);
  const stored = await historyOf(owner, path);
  const stream = streamOf(witness, sanction.op);
  const heard = listeners.map((each) => each.heard.filter((item) => item !== LAST_WORD));
  const visible = sanction.blinds ? stored.slice(0, stream.indexOf(SANCTION)) : stored;
  return [
    ...theirs.flatMap((racer) =>
      racer.sent
        .filter(({ status }, at) => status !== 200 && (at < EACH || !REFUSALS.includes(status)))
        .map(({ content, status }) => `${content} was answered with ${status}`),
    ),
    ...contents(owners.flatMap((racer) => racer.sent).filter(({ status }) => status !== 200)).map(
      (content) => `${content} was not accepted`,
    ),
    ...breachesIn({
      stored,
      stream,
      theirs: contents(theirs.flatMap((racer) => racer.sent)),
      late: contents(sent.filter(({ isLate }) => isLate)),
      blinded: sanction.blinds ? heard : [],
    }),
    ...violationsIn({
      stored,
      acknowledged: contents(sent.filter(({ status }) => status === 200)),
      refused: contents(sent.filter(({ status }) => REFUSALS.includes(status))),
      listeners: [],
    }),
    // Up to the sanction they must hear everything, unless they could not come back.
    ...violationsIn({
      stored: visible,
      acknowledged: [],
      refused: [],
      listeners: endsSession ? heard.slice(2) : heard,
    }),
  ];
}

/** The last word is repeated, as a listener that is told to start afresh just then misses it. */
async function untilAllHaveHeard(
  listeners: Listener[],
  say: () => Promise<unknown>,
): Promise<void> {
  await eventually(async () => {
    await say();
    if (!listeners.every(({ heard, isLoggedOut }) => isLoggedOut || heard.includes(LAST_WORD)))
      throw new Error('A listener has stopped hearing');
  });
}

import {
  eventually,
  Freezer,
  HttpClient,
  ok,
  onCleanUp,
  prepareInstance,
  type GatewayClient,
  type TestInstance,
  type TestUser,
  type TurnPoint,
} from '@eludris/testing';
import type { Message, ServerPayload } from '@eludris/todel';
import { violationsIn } from './checker';
import { historyOf, Senders, until } from './clients';
import { pickerFor, SEED } from './plan';

/** With its grace, a heartbeat runs out well within the 10 s for which a freeze holds the lock. */
const SETTINGS = { pandemonium: { heartbeat_interval: 4 }, oprish: { message_limit: 100_000 } };
const PING_MS = 500;
const LOCK_IS_TAKEN = [1205, 3572];

type Event = Extract<ServerPayload, { d: unknown }>;

interface Stage {
  instance: TestInstance;
  owner: TestUser;
  /** The owner, on the Oprish that freezes. */
  doomed: HttpClient;
  sphere: number;
}

/** A change that the frozen process is in the middle of. */
interface Change {
  attempt(): Promise<{ status: number }>;
  isStored(): Promise<boolean>;
  isAnnouncedBy(payload: Event): boolean;
}

/** A message is worked out before its turn, and a ban in it, a statement at a time. */
export const CHANGES = {
  async message({ owner, doomed, sphere }: Stage): Promise<Change> {
    const channel = await owner.make(`/spheres/${sphere}/channels`, { name: 'long', type: 'TEXT' });
    const path = `/channels/${channel}/messages`;
    return {
      attempt: () => doomed.post(path, { content: 'long '.repeat(18_000) }),
      isStored: async () => (await historyOf(owner, path)).length > 0,
      isAnnouncedBy: ({ op, d }) => op === 'MESSAGE_CREATE' && d.channel.id === channel,
    };
  },
  async ban({ instance, owner, doomed, sphere }: Stage): Promise<Change> {
    const target = await instance.signUp();
    await ok(target.get(`/spheres/${sphere}/join`));
    const path = `/spheres/${sphere}/bans/${target.id}`;
    return {
      attempt: () => doomed.put(path, {}),
      isStored: async () => (await owner.get(path)).status === 200,
      isAnnouncedBy: ({ op, d }) => op === 'SPHERE_MEMBER_LEAVE' && d.user_id === target.id,
    };
  },
};

const payloadsOf = (client: GatewayClient) => client.received as Event[];

function keepAlive<Client extends GatewayClient>(client: Client): Client {
  const timer = setInterval(() => client.send('PING'), PING_MS);
  client.socket.once('close', () => clearInterval(timer));
  return client;
}

const isLocked = (instance: TestInstance): Promise<boolean> =>
  instance.query('select id from instance for update nowait').then(
    () => false,
    (error: unknown) => {
      if (LOCK_IS_TAKEN.includes((error as { errno: number }).errno)) return true;
      throw error;
    },
  );

/** One process with all three services, and an Oprish that freezes at each of these points in turn. */
export async function runFreezes(
  kind: keyof typeof CHANGES,
  points: TurnPoint[],
): Promise<string[]> {
  const instance = await prepareInstance({ deployed: true, settings: SETTINGS });
  await instance.spawn(['start']).printed(/is running/);
  const freezer = await Freezer.start(instance.env.DATABASE_URL ?? '');
  const replica = await instance.addReplica('oprish', { DATABASE_URL: freezer.url });

  const [owner, member] = [await instance.signUp(), await instance.signUp()];
  const { id: sphere, general } = await owner.createSphere({}, member);
  const path = `/channels/${general}/messages`;
  const doomed = replica.under('/v0.4').with({ authorization: owner.token });
  const witness = keepAlive(await owner.connect());
  const clients: GatewayClient[] = [witness, keepAlive(await member.connect())];
  const senders = new Senders([owner], path, pickerFor(SEED), 0);
  onCleanUp(() => senders.stop());
  const violations = [];

  for (const [round, point] of points.entries()) {
    const change = await CHANGES[kind]({ instance, owner, doomed, sphere });
    const announcements = () => payloadsOf(witness).filter((each) => change.isAnnouncedBy(each));
    const frozen = freezer.freezeAt(point, replica.process);
    const reply = change.attempt().catch(() => ({ status: 0 }));
    await frozen;
    await eventually(async () => {
      const isThere = point === 'committed' ? change.isStored() : isLocked(instance);
      if (!(await isThere)) throw new Error(`The freeze did not come at the point "${point}"`);
    });

    // Someone connects during the stall, and others write again while the process is still frozen.
    const newcomer = keepAlive(await instance.openGateway(`/v0.4?token=${member.token}`));
    const before = senders.acknowledged.length;
    await eventually(async () => {
      await senders.send(`m${senders.acknowledged.length + senders.failures}`);
      if (senders.acknowledged.length === before) throw new Error('Nobody else can write');
    });
    await newcomer.next('AUTHENTICATED');
    if (point === 'committed') await until(() => announcements().length > 0, 'its event');

    freezer.thaw();
    const { status } = await reply;
    const lastWord = `thawed${round}`;
    await eventually(() =>
      ok(doomed.post(path, { content: lastWord }, { 'idempotency-key': lastWord })),
    );
    senders.acknowledged.push(lastWord);
    for (const client of [...clients, newcomer])
      while (((await client.next('MESSAGE_CREATE')) as Message).content !== lastWord);
    newcomer.socket.close();

    const isStored = await change.isStored();
    const truthful = isStored ? [200, 204, 504] : [503, 504];
    if (!truthful.includes(status))
      violations.push(
        `the ${kind} was answered with ${status}, and is ${isStored ? '' : 'not '}stored`,
      );
    if (announcements().length !== Number(isStored))
      violations.push(`the ${kind} was announced ${announcements().length} times`);
  }

  const messagesOf = (client: GatewayClient) =>
    payloadsOf(client).flatMap(({ op, d }) =>
      op === 'MESSAGE_CREATE' && d.channel.id === general ? (d.content ?? '') : [],
    );
  const isOffline = ({ op, d }: Event) => op === 'PRESENCE_UPDATE' && d.status.type === 'OFFLINE';
  if (clients.flatMap(payloadsOf).some(isOffline))
    violations.push('a connected user was announced as offline');
  const { acknowledged, refused, surprises } = senders;
  const stored = await historyOf(owner, path);
  return [
    ...violations,
    ...surprises,
    ...violationsIn({ stored, acknowledged, refused, listeners: clients.map(messagesOf) }),
  ];
}

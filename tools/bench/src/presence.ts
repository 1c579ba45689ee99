import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, type TestInstance } from '@eludris/testing';
import type { ServerPayload } from '@eludris/todel';
import { seedBig, type BigSphere } from './big';
import { connectPeople, isOp } from './members';
import { connectAll, type RawClient } from './raw-client';
import type { Finding } from './report';
import type { Person } from './seeding';
import { onBothEngines } from './stage';
import { startOn } from './systems';

const [FEW, MANY] = [200, 2000];
const WATCHERS = 20;
const SUBSCRIBED = 'members=lazy&presence=subscribed';
const PLAIN = 'members=lazy';
/** Nothing marks the last of the presence that is on its way, so this much silence must. */
const QUIET_MS = 1000;

/** Counts the presence that all of its clients are sent. */
class Audience {
  private bytes = 0;
  /** Who the witness believes to be online. */
  private readonly online = new Set<number>();
  private cursor: string | undefined;

  constructor(private readonly instance: TestInstance) {}

  private readonly count = (bytes: Buffer, start: number, end: number): void => {
    if (isOp('PRESENCE_UPDATE', bytes, start)) this.bytes += end - start;
  };

  /** These have the sphere open, and so hear of everyone in it. */
  async seatWatchers({ id, witness }: BigSphere, others: Person[]): Promise<void> {
    let answers = 0;
    const watch = (bytes: Buffer, start: number, end: number) => {
      this.count(bytes, start, end);
      if (isOp('SUBSCRIBED', bytes, start)) answers++;
    };
    const watchers = [
      ...(await connectPeople(this.instance, others, SUBSCRIBED, watch)),
      ...(await connectPeople(this.instance, [witness], SUBSCRIBED, (bytes, start, end) => {
        watch(bytes, start, end);
        // A close frame holds no JSON.
        if (bytes.toString('latin1', start, start + 1) === '{')
          this.note(JSON.parse(bytes.toString('utf8', start, end)) as ServerPayload);
      })),
    ];
    const subscription = JSON.stringify({ op: 'SUBSCRIBE', d: { sphere_ids: [id] } });
    for (const watcher of watchers) watcher.send(subscription);
    await eventually(() => {
      if (answers < watchers.length) throw new Error('SUBSCRIBE was not answered');
    });
  }

  async bytesDuring(work: () => Promise<unknown>): Promise<number> {
    await this.quiet();
    const before = this.bytes;
    await work();
    await this.quiet();
    return this.bytes - before;
  }

  async comeOnline(people: Person[], query: string, atOnce?: number): Promise<RawClient[]> {
    const clients = await connectPeople(this.instance, people, query, this.count, atOnce);
    await this.seenAs(true, people);
    return clients;
  }

  /** Gives how many ms it took for the witness to hear of the last of them. */
  async goOffline(people: Person[], clients: RawClient[]): Promise<number> {
    const started = performance.now();
    for (const client of clients) client.close();
    await this.seenAs(false, people);
    return performance.now() - started;
  }

  /** Drops each connection, and resumes at once, as the client library does. */
  async flap(people: Person[], clients: RawClient[]): Promise<RawClient[]> {
    const tokens = await Promise.all(people.map((person) => person.token()));
    const back = [];
    for (const [at, token] of tokens.entries()) {
      clients[at]?.close();
      const endpoint = {
        url: `${this.instance.pandemonium.url}/v0.4?${PLAIN}`,
        greeting: JSON.stringify({ op: 'RESUME', d: { token, s: this.cursor } }),
        readyAt: '{"op":"RESUMED"',
        onFrame: this.count,
      };
      back.push(...(await connectAll([endpoint])));
    }
    return back;
  }

  private note(payload: ServerPayload): void {
    this.cursor = payload.s ?? this.cursor;
    if (payload.op !== 'PRESENCE_UPDATE') return;
    const { user_id, status } = payload.d;
    if (status.type === 'OFFLINE') this.online.delete(user_id);
    else this.online.add(user_id);
  }

  private seenAs(isOnline: boolean, people: Person[]): Promise<void> {
    return eventually(() => {
      const left = people.filter(({ id }) => this.online.has(id) !== isOnline).length;
      if (left > 0) throw new Error(`${left} were never announced ${isOnline ? 'on' : 'off'}line`);
    });
  }

  private async quiet(): Promise<void> {
    for (let seen = -1; seen !== this.bytes; await sleep(QUIET_MS)) seen = this.bytes;
  }
}

export const presence = onBothEngines(async function* (engine): AsyncIterable<Finding> {
  const { instance } = await startOn(engine);
  const big = await seedBig(instance);
  const audience = new Audience(instance);
  await audience.seatWatchers(big, big.crowd.splice(0, WATCHERS - 1));

  /** Leaves them online. */
  const arrive = async (count: number, query: string, atOnce?: number) => {
    const people = big.crowd.splice(0, count);
    let clients: RawClient[] = [];
    const bytes = await audience.bytesDuring(async () => {
      clients = await audience.comeOnline(people, query, atOnce);
    });
    return { people, clients, megabytes: bytes / 1e6 };
  };
  const visit = async (count: number, query: string) => {
    const { people, clients, megabytes } = await arrive(count, query);
    return { megabytes, leavingMs: await audience.goOffline(people, clients) };
  };
  const measure = { unit: 'MB of presence', rounds: 1 };

  const [few, many] = [await visit(FEW, SUBSCRIBED), await visit(MANY, SUBSCRIBED)];
  yield {
    ...measure,
    work: `2,000 members of Big come online with presence=subscribed, while ${WATCHERS} watch it`,
    ours: many.megabytes,
    peer: { name: `with ${FEW}`, value: few.megabytes },
    target: { atMost: (1.1 * MANY) / FEW },
  };

  const plain = await arrive(FEW, PLAIN);
  const flapping = await audience.bytesDuring(async () => {
    plain.clients = await audience.flap(plain.people, plain.clients);
    // As long as it took for those who really left to be announced.
    await sleep(few.leavingMs);
  });
  yield {
    ...measure,
    work: `${FEW} plain clients in Big drop and resume`,
    ours: flapping / 1e6,
    peer: { name: 'coming online', value: plain.megabytes },
    target: { atMost: 0.05 },
  };
  await audience.goOffline(plain.people, plain.clients);
  const inWaves = await visit(MANY, PLAIN);
  yield {
    ...measure,
    work: `2,000 plain clients in Big, which hear of everyone, come online ${FEW} at a time`,
    ours: inWaves.megabytes,
    peer: { name: `with ${FEW}`, value: plain.megabytes },
  };
  yield {
    ...measure,
    work: 'The same, all at once',
    ours: (await arrive(MANY, PLAIN, MANY)).megabytes,
    peer: { name: `${FEW} at a time`, value: inWaves.megabytes },
    target: { atMost: 0.25 },
  };
});

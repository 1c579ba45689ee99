import { randomBytes } from 'node:crypto';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { Client } from '@eludris/client';
import { Identity, pairFrom, toBytes } from '@eludris/encryption';
import type { TestInstance } from '@eludris/testing';
import type { Id, Message } from '@eludris/todel';
import { AEAD_AES_256_GCM, CipherSuite, KDF_HKDF_SHA256, KEM_DHKEM_X25519_HKDF_SHA256 } from 'hpke';
import { startBystander, waitFinding } from './bystander';
import { connectPeople, request } from './members';
import { figure, inTurns, median, ROUNDS, type Finding } from './report';
import { insertRows, newId, seedPeople, seedSphere, type Person } from './seeding';
import { onBothEngines } from './stage';
import { startOn } from './systems';

const MEMBERS = 1000;
const CONNECTED = 200;
const SENDERS = 10;
const PAGE = 50;
const PAGES = 21;
/** With its chunks' tags, this fits the default limit of 100 MB. */
const FILE_BYTES = 99_998_000;

type Device = Client & { keys: Map<string, unknown> };

/** A full sphere, in which only the first few have a client. */
async function encryptedSphere(instance: TestInstance) {
  const [people, id, channel] = [await seedPeople(instance, MEMBERS), newId(), newId()];
  await seedSphere(instance, id, people);
  await instance.query(`update spheres set private = 1 where id = ${id}`);
  await insertRows(instance, 'channels', [
    { id: channel, type: 'TEXT', sphere_id: id, category_id: id, name: 'a' },
  ]);
  const devices: Device[] = [];
  for (const person of people.slice(0, SENDERS)) {
    const keys = new Map<string, unknown>();
    const client = new Client(instance.oprish.url, { token: await person.token(), keyStore: keys });
    await client.encryption.setUp();
    devices.push(Object.assign(client, { keys }));
  }
  const others = people.slice(SENDERS);
  const rows = others.map(async ({ id: user_id }) => {
    const { generations, known } = await Identity.create();
    return {
      user_id,
      hashes: JSON.stringify(known.hashes),
      generations: JSON.stringify(generations),
      recovery: 'AQ',
    };
  });
  await insertRows(instance, 'user_keys', await Promise.all(rows));
  return {
    id,
    channel,
    others,
    reader: people[0] as Person,
    devices: devices as [Device, Device, ...Device[]],
  };
}

async function timed(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** The client that rotates runs on the same cores. */
export const rotation = onBothEngines(async function* (engine) {
  const { instance } = await startOn(engine);
  const { id, channel, others, devices } = await encryptedSphere(instance);
  await connectPeople(instance, others.slice(-CONNECTED), 'members=lazy');
  const watch = await startBystander(instance);
  yield waitFinding(`Encryption is turned on for ${figure(MEMBERS)} members`, [
    await watch(() => devices[0].encryption.enable(id)),
  ]);
  await devices[1].send(channel, 'Before');
  const rounds = [];
  for (const leaver of others.slice(0, ROUNDS)) {
    await request(instance, leaver, 'DELETE', `/spheres/${id}/members/@me`);
    rounds.push(await watch(() => devices[1].send(channel, 'After')));
  }
  yield waitFinding('One of them has left, and the next sender rotates', rounds);
});

/** One HPKE open and one Ed25519 check for each, all at once, with the keys imported and the bytes decoded beforehand. */
async function bareOpener(
  devices: Device[],
  sphereId: Id,
): Promise<(page: Message[]) => () => Promise<unknown>> {
  const suite = new CipherSuite(KEM_DHKEM_X25519_HKDF_SHA256, KDF_HKDF_SHA256, AEAD_AES_256_GCM);
  const [secret = ''] = devices[0]?.keys.get(`secret keys ${sphereId}`) as string[];
  const [pair, info, verifiers] = [
    await pairFrom(toBytes(secret)),
    Buffer.from('eludris 1 payload\0'),
    new Map<Id, CryptoKey>(),
  ];
  for (const { keys } of devices) {
    const { userId, seed, generations } = keys.get('secret own key') as {
      userId: Id;
      seed: string;
      generations: string[];
    };
    const { known } = await Identity.open(toBytes(seed), generations);
    verifiers.set(
      userId,
      await crypto.subtle.importKey('raw', toBytes(known.signing_key), 'Ed25519', false, [
        'verify',
      ]),
    );
  }
  async function open(sealed: Uint8Array, verifier: CryptoKey | undefined): Promise<void> {
    const record = await suite.Open(pair, sealed.subarray(1, 33), sealed.subarray(33), { info });
    const signed = Buffer.concat([info, record.subarray(65)]);
    if (
      !verifier ||
      !(await crypto.subtle.verify('Ed25519', verifier, record.slice(1, 65), signed))
    )
      throw new Error('A signature is wrong');
  }
  return (page) => {
    const decoded = page.map(
      ({ ciphertext = '', author }) => [toBytes(ciphertext), verifiers.get(author.id)] as const,
    );
    return () => Promise.all(decoded.map((each) => open(...each)));
  };
}

export async function* opening(): AsyncIterable<Finding> {
  const { instance } = await startOn('SQLite');
  const { id, channel, reader, devices } = await encryptedSphere(instance);
  const [client] = devices;
  await client.encryption.enable(id);
  for (let sent = 0; sent < PAGE * PAGES; sent++)
    await devices[1 + (sent % (SENDERS - 1))]?.send(channel, `${sent} ${'word '.repeat(30)}`);

  const [bare, times] = [
    await bareOpener(devices, id),
    { ours: [] as number[], bare: [] as number[], fetch: [] as number[] },
  ];
  for (let before: Id | undefined; times.ours.length < PAGES;) {
    let page: Message[] = [];
    const path = `/channels/${channel}/messages${before ? `?before=${before}` : ''}`;
    times.fetch.push(
      await timed(
        async () =>
          (page = JSON.parse(
            (await request(instance, reader, 'GET', path)).toString(),
          ) as Message[]),
      ),
    );
    times.bare.push(await timed(bare(page)));
    times.ours.push(
      await timed(
        async () => (page = await client.api.getMessages({ channelId: channel, before })),
      ),
    );
    if (page.filter(({ content }) => content).length !== PAGE)
      throw new Error('A page did not open');
    before = page[0]?.id;
  }
  yield {
    work: `Opening a page of ${PAGE} that was not seen before, in a roster of ${figure(MEMBERS)}`,
    unit: 'ms',
    ours: median(times.ours) - median(times.fetch),
    peer: { name: 'the bare cryptography', value: median(times.bare) },
    detail: `without the ${figure(median(times.fetch))} ms that fetching it takes`,
    target: { atMost: 2 },
    rounds: PAGES,
  };

  const content = randomBytes(FILE_BYTES);
  const [file, stalls] = [new Blob([content]), monitorEventLoopDelay()];
  async function roundTrip(channelId: Id): Promise<{ ms: number; stallMs: number }> {
    let back = new Blob();
    stalls.reset();
    stalls.enable();
    const ms = await timed(async () => {
      const { id: file_id } = await client.upload(file, { channelId });
      const [attachment] = (await client.send(channelId, { attachments: [{ file_id }] }))
        .attachments;
      if (attachment) back = await client.download(attachment);
    });
    stalls.disable();
    if (!content.equals(Buffer.from(await back.arrayBuffer())))
      throw new Error('The file did not come back');
    return { ms, stallMs: stalls.max / 1e6 };
  }
  const plain = await client.api.createGroup({ body: { name: 'Plain' } });
  const [sealed = [], clear = []] = await inTurns([channel, plain.id], roundTrip);
  const stallOf = (rounds: typeof sealed) => figure(median(rounds.map(({ stallMs }) => stallMs)));
  yield {
    work: 'A file of 100 MB is encrypted, sent, fetched and opened',
    unit: 'ms',
    ours: median(sealed.map(({ ms }) => ms)),
    peer: { name: 'unencrypted', value: median(clear.map(({ ms }) => ms)) },
    detail: `the client stalls for ${stallOf(sealed)} ms at most, and unencrypted for ${stallOf(clear)}`,
    rounds: ROUNDS,
  };
}

import { setTimeout as sleep } from 'node:timers/promises';
import { createLogger } from '@eludris/config';
import { createDatabase, eventually, isDeployed, onCleanUp, tempFolder } from '@eludris/testing';
import { lastEvent, loadPages, openDatabase, pruneLog } from './index';

async function emptyLocation() {
  const databaseUrl = isDeployed ? await createDatabase() : undefined;
  return { databaseUrl, dataFolder: tempFolder(), startupWaitMs: 10_000 };
}

async function open(location) {
  const database = await openDatabase(location, createLogger({ logLevel: 'silent' }));
  onCleanUp(database.close);
  return database;
}

const newId = (database) => database.transact(async (work) => work.newId());

it('migrates once when several connect together, and agrees on the instance ID', async () => {
  const location = await emptyLocation();
  const all = await Promise.all([1, 2, 3, 4].map(() => open(location)));
  expect(new Set(all.map(({ instanceId }) => instanceId)).size).toBe(1);
  expect(await all[0].db.selectFrom('instance').select('id').execute()).toHaveLength(1);
});

it('finishes a first migration that was cut off before it was recorded', async () => {
  const location = await emptyLocation();
  const first = await open(location);
  const id = await newId(first);
  await first.db.deleteFrom('migrations').execute();

  const second = await open(location);
  expect(second.instanceId).toBe(first.instanceId);
  expect(await newId(second)).toBeGreaterThan(id);
});

it('never repeats an ID between connections, and makes later ones larger', async () => {
  const location = await emptyLocation();
  const both = [await open(location), await open(location)];
  const parallel = await Promise.all(Array.from({ length: 200 }, (_, n) => newId(both[n % 2])));
  expect(new Set(parallel).size).toBe(200);

  let last = Math.max(...parallel);
  for (let n = 0; n < 20; n++) {
    const id = await newId(both[n % 2]);
    expect(id).toBeGreaterThan(last);
    last = id;
  }
});

it('goes on from the last ID after a restart with a clock that stepped back', async () => {
  const location = await emptyLocation();
  const before = await open(location);
  const fromTomorrow = (await newId(before)) + 86_400 * 65_536;
  await before.db.updateTable('instance').set({ last_id: fromTomorrow }).execute();
  expect(await newId(await open(location))).toBe(fromTomorrow + 1);
});

it('rolls a failed change back, and keeps its neighbours', async () => {
  const { transact, db } = await open(await emptyLocation());
  const insert = (key, fail = false) =>
    transact(async (work) => {
      await work.db.insertInto('loose_objects').values({ object_key: key, since: 0 }).execute();
      if (fail) throw new Error('changed my mind');
    });
  const results = await Promise.allSettled([insert('a'), insert('b', true), insert('c')]);
  expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
  expect(
    await db.selectFrom('loose_objects').select('object_key').orderBy('object_key').execute(),
  ).toEqual([{ object_key: 'a' }, { object_key: 'c' }]);
});

// SQLite has no timeout to be exempt from.
(isDeployed ? it : it.skip)(
  'lets a backup and a restore idle past the timeout, and reports the wait',
  async () => {
    const location = await emptyLocation();
    const [restoring, other] = [await open(location), await open(location)];
    const idling = sleep(11_500);
    let waiting;
    async function* slowPages() {
      waiting = newId(other);
      await eventually(() => expect(other.checkWrites).toThrow('holding up all writes'));
      await idling;
      yield { table: 'loose_objects', rows: [{ object_key: 'restored', since: 0 }] };
    }
    const [backedUp] = await Promise.all([
      other.snapshot((db) =>
        idling.then(() => db.selectFrom('loose_objects').selectAll().execute()),
      ),
      restoring.transact(({ db }) => loadPages(db, 'mariadb', slowPages())),
    ]);
    await waiting;
    expect([
      backedUp,
      await other.db.selectFrom('loose_objects').select('object_key').execute(),
    ]).toEqual([[], [{ object_key: 'restored' }]]);
    expect(other.checkWrites).not.toThrow();
  },
);

describe('a prepared change', () => {
  const storing = (object_key, premises = []) => ({
    premises,
    apply: (draft) => draft.insert({ table: 'loose_objects', row: { object_key, since: 0 } }),
  });
  const revise = (database, id) =>
    database.transact(async ({ emit }) => emit({ to: [id] }, { op: 'LOGOUT' }));

  /** Prepares a change that rests on subject 7, with `meanwhile` between each reading and its turn. */
  async function attemptsWhile(database, meanwhile) {
    const attempts = [];
    await database.transactPrepared(async (db, attempt) => {
      const premise = { subjects: [7], seq: await lastEvent(db) };
      if (attempt !== 'last') await meanwhile(attempts.length);
      attempts.push(attempt);
      return storing(`${Math.random()}`, [premise]);
    });
    return attempts;
  }

  it('is prepared again only if what it rests on has changed, and at last inside the turn', async () => {
    const location = await emptyLocation();
    const [here, there] = [await open(location), await open(location)];
    expect(await attemptsWhile(here, () => revise(there, 8))).toEqual(['first']);
    expect(await attemptsWhile(here, (n) => n === 0 && revise(there, 7))).toEqual([
      'first',
      'again',
    ]);
    expect(await attemptsWhile(here, () => revise(there, 7))).toEqual([
      'first',
      'again',
      'again',
      'last',
    ]);
    const reviseAndPrune = async () => {
      await revise(there, 7);
      await there.transact(async ({ db }) => pruneLog(db, await lastEvent(db)));
    };
    expect(await attemptsWhile(here, (n) => n === 0 && reviseAndPrune())).toEqual([
      'first',
      'again',
    ]);
    expect(await here.db.selectFrom('loose_objects').selectAll().execute()).toHaveLength(4);
  });

  it('fails alone, and keeps text as text', async () => {
    const { transactPrepared, db } = await open(await emptyLocation());
    const keys = ["\\'); delete from users; -- ?", 'twice', 'twice', '?'];
    const results = await Promise.allSettled(
      keys.map((key) => transactPrepared(async () => storing(key))),
    );
    expect(results.filter(({ status }) => status === 'rejected')).toHaveLength(1);
    const rows = await db.selectFrom('loose_objects').select('object_key').execute();
    expect(rows.map((row) => row.object_key).sort()).toEqual([...new Set(keys)].sort());
  });
});

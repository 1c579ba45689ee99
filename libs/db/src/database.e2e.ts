import { createLogger } from '@eludris/config';
import { createDatabase, isDeployed, onCleanUp, tempFolder } from '@eludris/testing';
import { openDatabase } from './index';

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

import { eventually } from '@eludris/testing';
import type { Snapshot } from '@eludris/todel';
import { BIG } from './big';
import { waitFinding } from './bystander';
import { connectPeople, isOp, request } from './members';
import { median, ROUNDS, type Finding } from './report';
import { queryNumber, seedPeople } from './seeding';
import { onBothEngines, setStage, type Stage } from './stage';
import { cpuSeconds } from './usage';

const JOINERS = 20;
const CONNECTING = 100;

/** Leaves the gateway, and gives a way to come back that tells whether it could resume. */
async function stepOut({ instance, big }: Stage): Promise<() => Promise<boolean>> {
  const token = await big.witness.token();
  const before = await instance.openGateway(`/v0.4?members=lazy&token=${token}`);
  await before.next('AUTHENTICATED');
  before.socket.terminate();
  return async () => {
    const after = await instance.openGateway('/v0.4?members=lazy');
    after.send('RESUME', { token, s: before.cursor });
    await Promise.any([after.next('RESUMED'), after.next('RESYNC')]);
    after.socket.terminate();
    const joins = after.ops.filter((op) => op === 'SPHERE_MEMBER_JOIN');
    return after.ops.includes('RESUMED') && joins.length === JOINERS;
  };
}

/** The joiners are connected and not lazy, so each is sent the member list twice. */
async function* joins(stage: Stage): AsyncIterable<Finding> {
  const { instance, big, watch } = stage;
  const rounds = [];
  let resumed = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const joiners = await seedPeople(instance, JOINERS);
    let welcomed = 0;
    await connectPeople(instance, joiners, '', (bytes, start) => {
      if (isOp('SPHERE_JOIN', bytes, start)) welcomed++;
    });
    const comeBack = await stepOut(stage);
    rounds.push(
      await watch(async () => {
        const path = `/spheres/${big.id}/join`;
        await Promise.all(joiners.map((joiner) => request(instance, joiner, 'GET', path)));
        await eventually(() => {
          if (welcomed < JOINERS) throw new Error(`Only ${welcomed} joiners heard SPHERE_JOIN`);
        });
      }),
    );
    if (await comeBack()) resumed++;
  }
  yield waitFinding(`Big: ${JOINERS} people join at once`, rounds);
  yield {
    work: 'A member who was away for those joins',
    unit: `of ${ROUNDS} tries resume, and hear of them all`,
    ours: resumed,
    target: { atLeast: ROUNDS },
    rounds: 1,
  };
}

async function* connects({ instance, pids, big, watch }: Stage): AsyncIterable<Finding> {
  const members = await queryNumber(
    instance,
    `select count(*) from members where sphere_id = ${big.id}`,
  );
  const rounds = [];
  const costs = [];
  for (let round = 0; round < ROUNDS; round++) {
    let shortest: Buffer | undefined;
    const keepShortest = (bytes: Buffer, start: number, end: number) => {
      if (isOp('AUTHENTICATED', bytes, start) && end - start < (shortest?.length ?? Infinity))
        shortest = Buffer.from(bytes.subarray(start, end));
    };
    const before = cpuSeconds(pids);
    rounds.push(
      await watch(() => connectPeople(instance, big.crowd.splice(0, CONNECTING), '', keepShortest)),
    );
    costs.push(cpuSeconds(pids) - before);
    const listed = (JSON.parse(String(shortest)) as { d: Snapshot }).d.spheres[0]?.members.length;
    if (listed !== members)
      throw new Error(`A snapshot lists ${listed ?? 0} of ${members} members`);
  }
  const work = `Big: ${CONNECTING} clients connect at once, and get all ${BIG.members.toLocaleString('en')} members`;
  yield waitFinding(work, rounds);
  yield { work, unit: 'CPU seconds', ours: median(costs), target: { atMost: 2 }, rounds: ROUNDS };
}

export const arrivals = onBothEngines(async function* (engine) {
  const stage = await setStage(engine);
  yield* connects(stage);
  yield* joins(stage);
});

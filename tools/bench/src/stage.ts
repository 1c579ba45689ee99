import { cleanUp, type TestInstance } from '@eludris/testing';
import { BIG, seedBig, type BigSphere } from './big';
import { startBystander, type Watch } from './bystander';
import { connectPeople } from './members';
import type { Finding } from './report';
import { ENGINES, startOn, type Engine } from './systems';

const CONNECTED = 200;

/** A large sphere in use, and a bystander. */
export interface Stage {
  instance: TestInstance;
  pids: number[];
  /** Its `crowd` is only those who are not connected. */
  big: BigSphere;
  watch: Watch;
}

/** Connects some members, whom it takes out of the crowd, and starts a bystander. */
export async function enliven(instance: TestInstance, big: BigSphere): Promise<Watch> {
  await connectPeople(instance, big.crowd.splice(0, CONNECTED), 'members=lazy');
  return startBystander(instance);
}

export async function setStage(engine: Engine, size = BIG): Promise<Stage> {
  const { instance, pids } = await startOn(engine);
  const big = await seedBig(instance, size);
  return { instance, pids, big, watch: await enliven(instance, big) };
}

/** Runs a benchmark on each database in turn, and names that in its findings. */
export const onBothEngines = (measure: (engine: Engine) => AsyncIterable<Finding>) =>
  async function* (): AsyncIterable<Finding> {
    for (const engine of ENGINES) {
      for await (const finding of measure(engine))
        yield { ...finding, work: `${finding.work}, ${engine}` };
      await cleanUp();
    }
  };

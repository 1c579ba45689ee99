import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { onCleanUp, type TestInstance } from '@eludris/testing';
import { populate } from './population';
import { figure, type Finding } from './report';
import { queryNumber } from './seeding';

const CONTENT = 'A bystander speaks';
/** Work that follows a reply is part of what is measured. */
const AFTERMATH_MS = 300;
const MAX_WAIT_MS = 250;

export interface Disturbance {
  /** The longest that one of the bystander's messages took, in ms. */
  answered: number;
  heard: number;
  seconds: number;
  eventBytes: number;
}

export type Watch = (work: () => Promise<unknown>) => Promise<Disturbance>;

/** Starts a user who has nothing to do with the work, and who chats while it is watched. */
export async function startBystander(instance: TestInstance): Promise<Watch> {
  const { tokens, channels } = await populate(instance, 1, 1);
  const [token = '', channel = 0] = [tokens[0], channels[0]];
  const worker = new Worker('./tools/bench/peers/bystander.js', {
    workerData: {
      origin: instance.oprish.url,
      path: `/v0.4/channels/${channel}/messages`,
      gateway: `${instance.pandemonium.url}/v0.4?token=${token}`,
      token,
      content: CONTENT,
    },
  });
  onCleanUp(() => worker.terminate());
  const failure = once(worker, 'error').then(([error]) => error as Error);
  const answer = async (): Promise<unknown> => {
    const outcome = await Promise.race([once(worker, 'message'), failure]);
    if (!Array.isArray(outcome)) throw outcome;
    return outcome[0];
  };
  const toggle = () => {
    worker.postMessage(null);
    return answer();
  };
  await answer();

  return async (work) => {
    const before = await queryNumber(instance, 'select last_event from instance');
    await toggle();
    const started = performance.now();
    let seconds, longest;
    try {
      await work();
      seconds = (performance.now() - started) / 1000;
      await sleep(AFTERMATH_MS);
    } finally {
      longest = (await toggle()) as Pick<Disturbance, 'answered' | 'heard'>;
    }
    const eventBytes = await queryNumber(
      instance,
      `select sum(octet_length(body)) from events where seq > ${before} and body not like '%${CONTENT}%'`,
    );
    return { ...longest, seconds, eventBytes };
  };
}

export function waitFinding(work: string, rounds: Disturbance[]): Finding {
  const worst = (key: keyof Disturbance) => Math.max(...rounds.map((round) => round[key]));
  return {
    work,
    unit: 'ms of wait',
    ours: worst('heard'),
    detail:
      `${figure(worst('answered'))} ms for the reply alone, done in ${figure(worst('seconds'))} s, ` +
      `${figure(worst('eventBytes') / 1000)} kB of events`,
    target: { atMost: MAX_WAIT_MS },
    rounds: rounds.length,
    isWorst: true,
  };
}

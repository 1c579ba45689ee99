/** Waits for what an instance does behind its replies. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { TestInstance } from '@eludris/testing';
import { queryNumber } from './seeding';

const LOOK_MS = 100;
const DEADLINE_MS = 300_000;

export const hasRows = async (instance: TestInstance, rows: string): Promise<boolean> =>
  (await queryNumber(instance, `select 1 from ${rows} limit 1`)) === 1;

/** Each of `doomed` is a table and a condition. */
export async function untilGone(instance: TestInstance, ...doomed: string[]): Promise<void> {
  const deadline = performance.now() + DEADLINE_MS;
  for (const rows of doomed) {
    while (await hasRows(instance, rows)) {
      if (performance.now() > deadline) throw new Error(`There are still ${rows}`);
      await sleep(LOOK_MS);
    }
  }
}

/** Until search knows of all the messages so far, and of all the changes to them. */
export async function untilIndexed(instance: TestInstance): Promise<void> {
  const newest = await queryNumber(instance, 'select max(id) from messages');
  await untilGone(instance, `search_state where indexed_to < ${newest}`, 'search_changes');
}

import { ok, TestUser, type TestInstance } from '@eludris/testing';
import { hasRows, untilGone, untilIndexed } from './background';
import { seedBig } from './big';
import { waitFinding } from './bystander';
import { seedHistory } from './history-seed';
import { request } from './members';
import { queryNumber } from './seeding';
import { enliven, onBothEngines } from './stage';
import { startOn } from './systems';

const MESSAGES = 200_000;
const SPHERE_MESSAGES = 50_000;

/** Some rows are kept for as long as a client can resume. This makes that time pass. */
async function age(instance: TestInstance, table: string, id: number): Promise<void> {
  if (await hasRows(instance, `${table} where id = ${id}`))
    await instance.query(`update ${table} set deleted_at = 1 where id = ${id} and deleted_at > 1`);
}

/** Each is watched from its request until the last row that it dooms is gone, also from search. */
export const deletions = onBothEngines(async function* (engine) {
  const { instance } = await startOn(engine);
  const big = await seedBig(instance);
  const { id, owner } = big;
  const [channel = 0, ...others] = big.open;
  const [role = 0] = big.roles;
  const author = await instance.signUp();
  await ok(author.get(`/spheres/${id}/join`));
  await seedHistory(instance, MESSAGES, [channel], [author]);
  await seedHistory(instance, SPHERE_MESSAGES, others, big.crowd);
  const watchAlone = await enliven(instance, big);
  const watch = (work: () => Promise<void>) =>
    watchAlone(() => work().then(() => untilIndexed(instance)));

  await ok(author.post('/admin/claim', { code: await instance.claimCode() }));
  const overview = await watch(() => ok(author.get('/admin/overview')));
  yield waitFinding("The admin's overview of 250,000 messages", [overview]);

  const erasure = await watch(async () => {
    await ok(author.delete('/users', { password: TestUser.password }));
    await untilGone(
      instance,
      `messages where author_id = ${author.id}`,
      `reactions where user_id = ${author.id}`,
    );
  });
  const kept = await queryNumber(
    instance,
    `select count(*) from messages where channel_id = ${channel}`,
  );
  if (kept < MESSAGES) throw new Error('An erased author took their messages along');
  yield waitFinding('Erase the author of 200,000 messages in Big', [erasure]);

  const purge = await watch(async () => {
    await request(instance, owner, 'DELETE', `/spheres/${id}/channels/${channel}`);
    await untilGone(
      instance,
      `messages where channel_id = ${channel}`,
      `read_markers where channel_id = ${channel}`,
    );
  });
  yield waitFinding('Purge a channel of 200,000 messages that 10,000 have read', [purge]);

  const demotion = await watch(async () => {
    await request(instance, owner, 'DELETE', `/spheres/${id}/roles/${role}`);
    await age(instance, 'roles', role);
    await untilGone(instance, `member_roles where role_id = ${role}`, `roles where id = ${role}`);
  });
  yield waitFinding('Delete a role that 1,000 members hold', [demotion]);

  const deletion = await watch(async () => {
    await request(instance, owner, 'DELETE', `/spheres/${id}`);
    const inSphere = `channel_id in (${others.join()})`;
    await untilGone(instance, `messages where ${inSphere}`, `read_markers where ${inSphere}`);
    await age(instance, 'spheres', id);
    await untilGone(
      instance,
      `members where sphere_id = ${id}`,
      `member_roles where sphere_id = ${id}`,
      `spheres where id = ${id}`,
    );
  });
  yield waitFinding('Delete Big, with 50,000 messages and 200,000 read markers', [deletion]);
});

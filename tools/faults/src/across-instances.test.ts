import { join } from 'node:path';
import { Client } from '@eludris/client';
import { describeWith, eventually, ok, onCleanUp, Site, tempFolder } from '@eludris/testing';
import { FAULTS, Gathering } from './across-instances';
import { pickerFor, ROUNDS, SEED } from './plan';

describeWith(['mariadbd', 'redis-server'], 'faults across instances', () => {
  it(
    `lose, repeat and reorder nothing (seed ${SEED})`,
    async () => {
      const [gathering, pick] = [await Gathering.start(SEED + 1), pickerFor(SEED)];
      const strike = async (fault) => {
        await fault(gathering.host, pick(gathering.homes));
        await gathering.settle();
      };
      await gathering.settle();
      await strike(FAULTS.cutOffHome);
      expect(gathering.resyncs).toBe(0);

      for (let round = 0; round < ROUNDS; round++) {
        for (let left = Object.values(FAULTS); left.length > 0;) {
          const fault = pick(left);
          left = left.filter((other) => other !== fault);
          await strike(fault);
        }
      }
      const outcome = { ...(await gathering.end()), resyncs: gathering.resyncs };
      process.stderr.write(`${JSON.stringify(outcome)}\n`);
      expect(outcome.violations).toEqual([]);
      expect(Math.min(outcome.refused, outcome.resyncs)).toBeGreaterThan(0);
    },
    (ROUNDS + 1) * 150_000,
  );
});

describe('a restore from a backup', () => {
  let sites, owner, sphere, early, late;

  async function visitor() {
    const user = await sites.home.signUp();
    const client = new Client(sites.home.instance.oprish.url, { token: user.token });
    onCleanUp(() => client.disconnect());
    await client.connect();
    const [there, heard] = [client.external(sites.host.host), []];
    there.on('MESSAGE_CREATE', ({ content }) => heard.push(content));
    there.on('AUTHENTICATED', () => heard.push('a snapshot'));
    await there.api.joinSphere({ sphere: sphere.id });
    return Object.assign(there, { heard });
  }

  const hears = ({ heard }, last) => eventually(() => expect(heard.at(-1)).toBe(last));
  const members = async () => (await ok(owner.get(`/spheres/${sphere.id}/members`))).length;

  /** One visitor arrives before the backup of this side, and one after it. */
  async function goBack(side) {
    const [home, host] = await Promise.all([Site.start(), Site.start()]);
    sites = { home, host };
    owner = await host.signUp();
    sphere = await owner.createSphere();
    early = await visitor();
    const [{ instance, front }, archive] = [sites[side], join(tempFolder(), 'backup.tar.gz')];
    expect((await instance.cli(['backup', archive])).status).toBe(0);
    late = await visitor();
    await late.send(sphere.general, 'After the backup');
    await hears(early, 'After the backup');
    expect(await members()).toBe(3);

    await sites[side].stop('SIGKILL');
    const restored = await Site.prepare({ env: instance.env }, front);
    expect((await restored.instance.cli(['restore', archive])).status).toBe(0);
    await restored.start();
    await hears(early, 'a snapshot');
  }

  async function expectLinkToWork() {
    await eventually(() => early.send(sphere.general, { content: 'Again', nonce: 'again' }));
    await owner.say(sphere.general, 'And again');
    await hears(early, 'And again');
    expect(early.heard.filter((each) => each === 'And again')).toHaveLength(1);
    await eventually(async () => expect(await members()).toBe(2));
  }

  it('of the host has visitors start afresh, and ends the visits that it has forgotten', async () => {
    await goBack('host');
    await expectLinkToWork();
    await eventually(() => expect(late.status).toBe('closed'));
    expect(await late.home.api.getVisits()).toEqual([]);
  });

  it('of the home has the host see out those whom the home has forgotten', async () => {
    await goBack('home');
    await expectLinkToWork();
  });
});

import { eventually, Freezer, ok, type TurnPoint } from '@eludris/testing';
import type { Finding } from './report';
import { deployEludris } from './systems';

const POINTS: [TurnPoint, string][] = [
  ['locked', 'with the lock and no row written'],
  ['sending', 'half way through a statement'],
  ['written', 'with a row written'],
];

export async function* frozenWriter(): AsyncIterable<Finding> {
  const { instance } = await deployEludris();
  const freezer = await Freezer.start(instance.env.DATABASE_URL ?? '');
  const replica = await instance.addReplica('oprish', { DATABASE_URL: freezer.url });
  const user = await instance.signUp();
  const { id, general } = await user.createSphere();
  const doomed = replica.under('/v0.4').with({ authorization: user.token });

  for (const [point, where] of POINTS) {
    const frozen = freezer.freezeAt(point, replica.process);
    const reply = doomed.patch(`/spheres/${id}`, { name: point }).catch(() => undefined);
    await frozen;
    const started = performance.now();
    await eventually(() => user.say(general, 'Anyone there?'));
    yield {
      work: `Another process writes again, after one froze ${where}, MariaDB`,
      unit: 's',
      ours: (performance.now() - started) / 1000,
      target: { atMost: 15 },
      rounds: 1,
    };
    freezer.thaw();
    await reply;
    await eventually(() => ok(doomed.patch(`/spheres/${id}`, { name: 'Thawed' })));
  }
}

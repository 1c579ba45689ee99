import {
  Caller,
  createDatabase,
  eventually,
  launchTone,
  startInstance,
  startMariaDb,
  startVoiceServer,
  steering,
  Talker,
  TONES,
} from '@eludris/testing';
import { PERMISSIONS, type VoiceTicket } from '@eludris/todel';
import { seedBig } from './big';
import { waitFinding } from './bystander';
import { request } from './members';
import { figure, type Finding } from './report';
import type { Person } from './seeding';
import { enliven, onBothEngines } from './stage';
import { startOn } from './systems';

const IN_CALL = 100;

/** A full call in Big. Each time is from the moderator's request to the close of the last socket. */
export const voiceSanctions = onBothEngines(async function* (engine) {
  const { instance } = await startOn(
    engine,
    engine === 'MariaDB' ? steering(await startVoiceServer()) : {},
  );
  const big = await seedBig(instance);
  const watch = await enliven(instance, big);
  const ask = async (
    person: Person,
    method: string,
    path: string,
    body?: object,
  ): Promise<unknown> =>
    JSON.parse((await request(instance, person, method, path, body)).toString() || 'null');
  const base = `/spheres/${big.id}`;
  const { id } = (await ask(big.owner, 'POST', `${base}/channels`, {
    name: 'Hall',
    type: 'VOICE',
    overrides: [{ role_id: 'default', allow: PERMISSIONS.Connect, deny: 0 }],
  })) as { id: number };

  const people = big.crowd.slice(0, IN_CALL);
  const callers: Caller[] = [];
  const joining = await watch(async () => {
    const lanes = [0, 1, 2, 3].map(async (lane) => {
      for (const [at, person] of people.entries())
        if (at % 4 === lane)
          callers[at] = await Caller.connect(
            (await ask(person, 'POST', `/channels/${id}/voice`)) as VoiceTicket,
          );
    });
    await Promise.all(lanes);
  });
  yield waitFinding(`Big: ${IN_CALL} join one call, four at a time`, [joining]);

  const [kicked, banned, timedOut, loggedOut] = people as [Person, Person, Person, Person];
  const sanctions: [act: () => Promise<unknown>, count: number][] = [
    [() => ask(big.owner, 'DELETE', `${base}/members/${kicked.id}`), 1],
    [() => ask(big.owner, 'PUT', `${base}/bans/${banned.id}`), 1],
    [() => ask(big.owner, 'PUT', `${base}/members/${timedOut.id}/timeout`, { seconds: 60 }), 1],
    [() => ask(loggedOut, 'DELETE', '/sessions'), 1],
    [
      () =>
        ask(big.owner, 'PUT', `/channels/${id}/permissions/default`, {
          allow: 0,
          deny: PERMISSIONS.Connect,
        }),
      IN_CALL,
    ],
  ];
  const times: number[] = [];
  const sanctioning = await watch(async () => {
    for (const [act, count] of sanctions) {
      const started = performance.now();
      await act();
      await Promise.all(callers.splice(0, count).map((caller) => caller.closed()));
      times.push(performance.now() - started);
    }
  });
  yield {
    work: 'Big: until a kick, ban, timeout, log-out or lost Connect has taken effect in that call',
    unit: 'ms',
    ours: Math.max(...times),
    detail: times.map(figure).join(', '),
    target: { atMost: 2000 },
    rounds: times.length,
    isWorst: true,
  };
  yield waitFinding('Big: those five', [sanctioning]);
});

/** Two Chromiums, two Oprish processes and two voice servers. A frozen server is a machine that has gone silent. */
export async function* voiceFailover(): AsyncIterable<Finding> {
  const servers = await Promise.all([startVoiceServer(), startVoiceServer()]);
  const env = {
    ...steering(...servers),
    DATABASE_URL: await createDatabase((await startMariaDb()).url),
  };
  const instance = await startInstance({
    env,
    deployed: true,
    settings: { rate_limit_multiplier: 1 },
  });
  const replica = await instance.addReplica('oprish');
  const users = [await instance.signUp(), await instance.signUp()] as const;
  const group = await users[0].make('/channels', { name: 'Us', members: [users[1].id] });
  const talkers: Talker[] = [];
  for (const [at, user] of users.entries()) {
    const talker = await Talker.open(
      await launchTone(TONES[at] ?? 0),
      `${(at ? replica : instance.oprish).url}/app#/c/${group}`,
      user,
    );
    await talker.visitor.press(at ? 'Join the call' : 'Start a call');
    talkers.push(talker);
  }
  const inUse = async () =>
    ((await instance.query('select server from voice_seats')) as { server: string }[]).map(
      ({ server }) => server,
    );
  const untilTalking = (without?: string) =>
    eventually(async () => {
      const isMoved = (await inUse()).every((name) => name !== without);
      const heard = await Promise.all(talkers.map((talker) => talker.hears()));
      if (!isMoved || heard.some((tones) => tones.length === 0))
        throw new Error('They do not hear each other');
    });
  await untilTalking();

  for (const [signal, fault] of [
    ['SIGKILL', 'killed'],
    ['SIGSTOP', 'frozen'],
  ] as const) {
    const times = [];
    for (let round = 0; round < 3; round++) {
      const [name] = await inUse();
      const at = servers.findIndex(({ lvsp }) => lvsp === name);
      const { process, port } = servers[at] ?? servers[0];
      const started = performance.now();
      process.signal(signal);
      await untilTalking(name);
      times.push((performance.now() - started) / 1000);
      await process.stop('SIGKILL');
      servers[at] = await startVoiceServer({ VOICE_PORT: `${port}` });
    }
    yield {
      work: `Until both hear each other again, after their voice server is ${fault}`,
      unit: 's',
      ours: Math.max(...times),
      target: { atMost: 10 },
      rounds: times.length,
      isWorst: true,
    };
  }
}

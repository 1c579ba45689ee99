import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, startPushService, startWebsite } from '@eludris/testing';
import { seedBig } from './big';
import { waitFinding } from './bystander';
import { request } from './members';
import { inTurns, median, ROUNDS } from './report';
import { enliven, onBothEngines } from './stage';
import { SETTINGS, startOn } from './systems';

const SENDS = 200;

/** Every member is subscribed, at a service that takes pushes without opening them. */
export const notifications = onBothEngines(async function* (engine) {
  const { instance } = await startOn(
    engine,
    {},
    { ...SETTINGS, outbound: { allow: ['127.0.0.1'] } },
  );
  const big = await seedBig(instance);
  const { owner, witness } = big;
  const watch = await enliven(instance, big);
  const say = (channel: number | undefined, content: string) =>
    request(instance, owner, 'POST', `/channels/${channel ?? 0}/messages`, { content });

  const times = await inTurns(['@everyone', 'everyone'], async (content) => {
    const started = performance.now();
    for (let n = 0; n < SENDS; n++) await say(big.open[n % big.open.length], content);
    return (performance.now() - started) / SENDS;
  });
  const [ours = NaN, value = NaN] = times.map(median);
  const peer = { name: 'a plain message', value };
  yield {
    work: 'Big: send @everyone',
    unit: 'ms',
    ours,
    peer,
    target: { atMost: 2 },
    rounds: ROUNDS,
  };

  const catchUp = await watch(() => request(instance, witness, 'POST', '/ack', {}));
  yield waitFinding('Big: mark 180 channels as read', [catchUp]);

  // Or pushes for the messages so far would be counted too.
  await sleep(2000);
  const service = await startWebsite((push, response) => {
    void once(push.resume(), 'end').then(() => response.writeHead(201).end());
  });
  const { p256dh, auth } = (await startPushService()).device().subscription.keys;
  await instance.query(`insert into push_subscriptions
    (session_id, user_id, endpoint, endpoint_hash, p256dh, auth)
    select id, user_id, '${service.url}/', id, '${p256dh}', '${auth}' from sessions`);
  const away = big.crowd.length + 2;
  const pushing = await watch(async () => {
    await say(big.open[0], '@everyone');
    await eventually(() => {
      if (service.requests.length < away) throw new Error(`${service.requests.length} were pushed`);
    });
  });
  yield waitFinding(`Big: push @everyone to ${away} devices`, [pushing]);
});

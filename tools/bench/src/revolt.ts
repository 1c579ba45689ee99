import { toUlid } from '@eludris/revolt';
import { eventually } from '@eludris/testing';
import { untilIndexed } from './background';
import { waitFinding } from './bystander';
import { sendFor } from './load';
import { connectPeople, isOp, request } from './members';
import { connectAll } from './raw-client';
import { inTurns, median, ROUNDS } from './report';
import { onBothEngines, setStage } from './stage';

const LISTENERS = 500;
const SENDERS = 8;
const ROUND_SECONDS = 2;
const MESSAGE = '{"type":"Message"';

export const revolt = onBothEngines(async function* (engine) {
  const { instance, big, watch } = await setStage(engine);
  const [channel = 0] = big.open;
  const tokensOf = (count: number) =>
    Promise.all(big.crowd.splice(0, count).map((each) => each.token()));
  const senders = (await tokensOf(SENDERS)).map((token) => ({ token, channel }));
  let heard = 0;
  const [ours, theirs] = [big.crowd.splice(0, LISTENERS), await tokensOf(LISTENERS)];
  const connectOurs = () =>
    connectPeople(instance, ours, 'members=lazy&presence=subscribed', (bytes, start) => {
      if (isOp('MESSAGE_CREATE', bytes, start)) heard++;
    });
  const connectTheirs = () =>
    connectAll(
      theirs.map((token) => ({
        url: `${instance.pandemonium.url}/revolt?token=${token}`,
        readyAt: '{"type":"Ready"',
        onFrame(bytes, start) {
          if (bytes.toString('latin1', start, start + MESSAGE.length) === MESSAGE) heard++;
        },
      })),
    );

  const rates = await inTurns([connectTheirs, connectOurs], async (connect) => {
    const clients = await connect();
    const [before, started] = [heard, performance.now()];
    const { count } = await sendFor({ url: instance.oprish.url, senders }, ROUND_SECONDS);
    await eventually(() => {
      if (heard - before !== count * LISTENERS)
        throw new Error(`${heard - before} of ${count * LISTENERS} heard`);
    });
    const rate = ((heard - before) * 1000) / (performance.now() - started);
    for (const client of clients) client.close();
    await untilIndexed(instance);
    return rate;
  });
  const [rate = NaN, value = NaN] = rates.map(median);
  yield {
    work: `Big: messages to ${LISTENERS} of Revolt's connections`,
    unit: 'deliveries a second',
    ours: rate,
    peer: { name: 'under /v0.4', value },
    target: { atLeast: 0.5 },
    rounds: ROUNDS,
  };

  await connectTheirs();
  const hiding = await watch(() =>
    request(instance, big.owner, 'PUT', `/channels/${channel}/permissions/default`, {
      allow: 0,
      deny: 2 ** 20,
    }),
  );
  yield waitFinding('Big: hide a channel from them', [hiding]);
  const headers = { 'x-session-token': await big.witness.token() };
  const list = async () => {
    const reply = await fetch(`${instance.oprish.url}/revolt/servers/${toUlid(big.id)}/members`, {
      headers,
    });
    if (!reply.ok) throw new Error(await reply.text());
    await reply.arrayBuffer();
  };
  yield waitFinding('Big: five list all its members at once', [
    await watch(() => Promise.all(Array.from({ length: 5 }, list))),
  ]);
});

/** A voice server by itself, steered from here. Its clients send 120 bytes each 20 ms, as Opus does at 48 kbit/s. */
import { randomBytes, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { hashOfToken, LvspClient } from '@eludris/lvsp';
import { Caller, onCleanUp, rtpPacket, startVoiceServer, VOICE_SECRET } from '@eludris/testing';
import { openJanusRoom, startJanus } from './janus';
import { figure, inTurns, median, ROUNDS, type Finding } from './report';
import { cpuSeconds, residentBytes } from './usage';

const [SPEAKERS, LISTENERS] = [10, 20];
const FRAME_MS = 20;
const ROUND_FRAMES = 400;
const AT_ONCE = 10;
const SAMPLED_JOINS = 250;
/** The heap takes about this many to reach its working size. */
const WARM_UP_JOINS = 1500;
const SOUND = randomBytes(120);

interface Call {
  pid: number;
  /** Each sends one frame. */
  speakers: (() => void)[];
  counter: { received: number };
}

const countInto =
  (counter: Call['counter']) =>
  (bytes: Buffer): void => {
    if (((bytes[1] ?? 0) & 127) === 111) counter.received++;
  };

async function startOurs(): Promise<{ pid: number; join(): Promise<Caller> }> {
  const { lvsp, url, process } = await startVoiceServer();
  const control = new LvspClient(lvsp, VOICE_SECRET);
  onCleanUp(() => control.close());
  await control.ready;
  let people = 0;
  return {
    pid: process.pid,
    async join() {
      const token = randomUUID();
      const seat = { user_id: `${++people}`, session_id: `${people}`, channel_id: '1' };
      control.send({ type: 'VST_CREATE', data: { ...seat, token_hash: hashOfToken(token) } });
      await control.ping();
      return Caller.connect({ url, token });
    },
  };
}

async function ourCall(speaking: number, people: number): Promise<Call> {
  const [server, counter, speakers] = [await startOurs(), { received: 0 }, [] as Call['speakers']];
  for (let at = 0; at < people; at++) {
    const caller = Object.assign(await server.join(), { onPacket: countInto(counter) });
    if (at < speaking) speakers.push(() => caller.say(SOUND, 20 + (at % 20)));
  }
  return { pid: server.pid, speakers, counter };
}

/** Its speakers subscribe to each other, so that both servers forward the same packets. */
async function janusCall(): Promise<Call> {
  const { pid, url } = await startJanus();
  const [room, counter] = [await openJanusRoom(url), { received: 0 }];
  const publishers = [];
  for (let at = 0; at < SPEAKERS; at++) publishers.push(await room.publish(at + 1));
  const feeds = publishers.map(({ feed }) => feed);
  for (let at = 0; at < SPEAKERS + LISTENERS; at++)
    await room.subscribe(
      feeds.filter((_, index) => index !== at),
      countInto(counter),
    );
  const speakers = publishers.map(({ media }, at) => {
    let seq = 0;
    return () => media.send(rtpPacket({ ssrc: at + 1, seq: ++seq, level: 20 }, SOUND));
  });
  return { pid, speakers, counter };
}

/** The speakers are spread over each frame's time, as separate machines would be. */
async function talk({ pid, speakers, counter }: Call, frames = ROUND_FRAMES) {
  const [cpuBefore, receivedBefore, started] = [
    cpuSeconds([pid]),
    counter.received,
    performance.now(),
  ];
  for (let sent = 0; sent < frames * speakers.length; await sleep(1)) {
    const due = Math.min(frames, (performance.now() - started) / FRAME_MS) * speakers.length;
    for (; sent < due; sent++) speakers[sent % speakers.length]?.();
  }
  for (let seen = -1; seen !== counter.received; await sleep(200)) seen = counter.received;
  return { cpu: cpuSeconds([pid]) - cpuBefore, received: counter.received - receivedBefore };
}

async function measure(calls: Call[]) {
  for (const call of calls)
    if ((await talk(call, 100)).received === 0) throw new Error('A server forwards nothing');
  return inTurns(calls, (call) => talk(call));
}

export async function* voiceForwarding(): AsyncIterable<Finding> {
  const [ours = [], janus = []] = await measure([
    await ourCall(SPEAKERS, SPEAKERS + LISTENERS),
    await janusCall(),
  ]);
  const expected = ROUND_FRAMES * SPEAKERS * (SPEAKERS + LISTENERS - 1);
  const cost = (rounds: typeof ours) =>
    median(rounds.map(({ cpu, received }) => (1e6 * cpu) / received));
  const lost = (rounds: typeof ours) =>
    Math.max(...rounds.map(({ received }) => Math.abs(expected - received)));
  yield {
    work: `CPU for each forwarded packet, with ${SPEAKERS} speakers and ${LISTENERS} listeners`,
    unit: 'µs',
    ours: cost(ours),
    peer: { name: 'Janus', value: cost(janus) },
    target: { atMost: 0.75 },
    rounds: ROUNDS,
  };
  yield {
    work: `Packets lost of ${figure(expected)}`,
    unit: 'packets',
    ours: lost(ours),
    detail: `Janus ${lost(janus)}`,
    target: { atMost: 0 },
    rounds: ROUNDS,
    isWorst: true,
  };
}

export async function* largeCalls(): AsyncIterable<Finding> {
  const [small = [], large = []] = await measure([await ourCall(50, 50), await ourCall(100, 100)]);
  const share = (rounds: typeof small) =>
    median(rounds.map(({ cpu }) => (1e5 * cpu) / (ROUND_FRAMES * FRAME_MS)));
  yield {
    work: 'CPU for a call of 100 who all talk at once',
    unit: '% of a core',
    ours: share(large),
    peer: { name: 'one of 50', value: share(small) },
    detail: `each hears ${figure(median(large.map(({ received }) => received / ROUND_FRAMES / 100)))} voices`,
    target: { atMost: 2.5 },
    rounds: ROUNDS,
  };
}

export async function* voiceMemory(): AsyncIterable<Finding> {
  const server = await startOurs();
  const stays = await server.join();
  /** Memory rises and falls with each collection, so this is its median over the last joins. */
  async function churn(times: number): Promise<number> {
    const samples = [];
    for (let done = 0; done < times; done += AT_ONCE) {
      await Promise.all(
        Array.from({ length: AT_ONCE }, async (_, at) => {
          const caller = await server.join();
          await caller.reach(stays, `${times} ${done + at}`);
          await caller.hangUp();
        }),
      );
      stays.packets.length = stays.signals.length = 0;
      samples.push(residentBytes(server.pid) / 1e6);
    }
    return median(samples.slice(-SAMPLED_JOINS / AT_ONCE));
  }
  const [before, after] = [await churn(WARM_UP_JOINS), await churn(1000)];
  yield {
    work: `Memory added by 1,000 joins and leaves, after ${figure(WARM_UP_JOINS)}`,
    unit: 'MB',
    ours: after - before,
    detail: `${figure(after)} MB in all`,
    target: { atMost: 10 },
    rounds: 1,
  };
}

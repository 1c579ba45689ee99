import { createHash, createHmac, randomBytes } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect } from 'node:net';
import {
  Caller,
  COMMAND,
  eventually,
  freePort,
  HttpClient,
  onCleanUp,
  rtpPacket,
  run,
  startVoiceServer,
  tempFolder,
  VOICE_SECRET,
} from '@eludris/testing';
import fc from 'fast-check';
import { WebSocket } from 'ws';

const [
  CHANNEL_REQ,
  CHANNEL_ASSIGN,
  CHANNEL_UPDATE,
  CHANNEL_DESTROY,
  VST_CREATE,
  VST_UPDATE,
  VST_LEAVE,
] = Array(7).keys();

let server, control;
let lastId = 0;

/** LVSP by hand, so that the numbers on the wire are tested and not our own client. */
async function openControl(secret = VOICE_SECRET) {
  const socket = new WebSocket(server.lvsp);
  const frames = [];
  socket.on('message', (text) => frames.push(JSON.parse(text)));
  const closed = once(socket, 'close').then(([code, reason]) => [code, `${reason}`]);
  const send = (op, d) => socket.send(JSON.stringify({ op, d }));
  const next = (op, type) =>
    eventually(() => {
      const at = frames.findIndex((frame) => frame.op === op && frame.d.type === type);
      expect(at).not.toBe(-1);
      return frames.splice(at, 1)[0].d;
    });
  const hello = await next(0);
  if (secret) send(1, { token: createHmac('sha256', secret).update(hello.nonce).digest('hex') });
  const beating = setInterval(
    () => send(6, { type: CHANNEL_DESTROY, data: { channel_id: '0' } }),
    hello.heartbeat_interval,
  );
  onCleanUp(() => clearInterval(beating));
  async function health() {
    send(4);
    return (await next(5)).health;
  }
  const infos = (type, { session_id }) =>
    frames
      .filter(({ d }) => d.type === type && d.data.session_id === session_id)
      .map(({ d }) => d.data);
  return {
    socket,
    closed,
    send,
    next,
    health,
    infos,
    info: (type, data) => send(6, { type, data }),
  };
}

async function seat(channel_id, fields = {}) {
  const token = randomBytes(8).toString('hex');
  const state = { user_id: `${++lastId}`, session_id: `${lastId}`, channel_id, ...fields };
  control.info(VST_CREATE, {
    ...state,
    token_hash: createHash('sha256').update(token).digest('hex'),
  });
  await control.health();
  return { state, token, url: server.url };
}

async function call(size, settings) {
  const channel_id = `${++lastId}`;
  control.info(CHANNEL_REQ, { channel_id, ...settings });
  const tickets = await Promise.all(Array.from({ length: size }, () => seat(channel_id)));
  return Promise.all(
    tickets.map(async (ticket) => Object.assign(await Caller.connect(ticket), { ticket })),
  );
}

async function update({ ticket }, fields) {
  control.info(VST_UPDATE, { ...ticket.state, ...fields });
  await control.health();
}

async function refusalOf(...frames) {
  const caller = await Caller.open(server.url);
  for (const frame of frames)
    caller.socket.send(typeof frame === 'string' ? frame : JSON.stringify(frame));
  return Object.values(await caller.closed());
}
const joining = ({ token }) => ({ op: 'JOIN', d: { token } });

beforeAll(async () => {
  server = await startVoiceServer();
  control = await openControl();
  await control.next(3);
});

describe('LVSP', () => {
  it('answers every CHANNEL_REQ, and loses health with each seat', async () => {
    for (const n of [1, 2]) {
      control.info(CHANNEL_REQ, { channel_id: '900', guild_id: '1', bitrate: n * 32_000 });
      expect((await control.next(6, CHANNEL_ASSIGN)).data).toEqual({
        channel_id: '900',
        url: server.url,
      });
    }
    await eventually(async () => expect(await control.health()).toBe(1));
    await seat('900');
    await eventually(async () => expect(await control.health()).toBe(0.999));
    expect((await new HttpClient(`http://127.0.0.1:${server.port}`).get('/health')).body).toEqual({
      status: 'ok',
      service: 'voice',
    });
  });

  it.each([
    ['another secret', 'wrong', undefined, 4001, /Authentication/],
    ['no IDENTIFY', null, '{"op":4}', 4001, /Authentication/],
    ['text that is not JSON', VOICE_SECRET, '{', 4002, /not JSON/],
    ['an unknown op', VOICE_SECRET, '{"op":9}', 4000, /op must/],
    ['an unknown type', VOICE_SECRET, '{"op":6,"d":{"type":7,"data":{}}}', 4000, /^type/],
    [
      'an ID that is a number',
      VOICE_SECRET,
      '{"op":6,"d":{"type":0,"data":{"channel_id":5}}}',
      4000,
      /channel_id must be a string/,
    ],
  ])('closes for %s', async (_, secret, text, code, reason) => {
    const other = await openControl(secret);
    if (text) other.socket.send(text);
    expect(await other.closed).toEqual([code, expect.stringMatching(reason)]);
  });

  it('takes a token once, however often its seat is stated, and brings back no seat that has ended', async () => {
    const [ada] = await call(1);
    const { state, token } = ada.ticket;
    const restate = () =>
      control.info(VST_CREATE, {
        ...state,
        token_hash: createHash('sha256').update(token).digest('hex'),
      });
    restate();
    await control.health();
    expect(await refusalOf(joining(ada.ticket))).toEqual([4001, expect.stringContaining('used')]);

    await ada.hangUp();
    await eventually(() => expect(control.infos(VST_LEAVE, state)).toHaveLength(1));
    restate();
    await eventually(() => expect(control.infos(VST_LEAVE, state)).toHaveLength(2));
    expect((await refusalOf(joining(ada.ticket)))[0]).toBe(4001);
  });

  it('reports what a client says of itself, also to an Oprish that comes later', async () => {
    const [ada] = await call(1);
    for (const self_mute of [true, false, true, false, true])
      ada.send('STATE', { self_mute, camera: self_mute });
    const wanted = { ...ada.ticket.state, self_mute: true, camera: true, mute: false };
    await eventually(() => expect(control.infos(VST_UPDATE, wanted).at(-1)).toMatchObject(wanted));
    const later = await openControl();
    await later.health();
    expect(later.infos(VST_UPDATE, wanted)).toMatchObject([wanted]);
  });

  it('ends a call, unless it was to be empty and is not', async () => {
    const [ada, bob] = await call(2);
    const { channel_id } = ada.ticket.state;
    control.info(CHANNEL_DESTROY, { channel_id, if_empty: true });
    control.info(CHANNEL_UPDATE, { channel_id, bitrate: 16_000 });
    expect(await ada.signal('BITRATE')).toEqual({ bitrate: 16_000 });
    await ada.reach(bob, 'still here');
    control.info(CHANNEL_DESTROY, { channel_id });
    expect([(await ada.closed()).code, (await bob.closed()).code]).toEqual([4003, 4003]);
  });
});

describe('voices', () => {
  it('reach the others in their call alone, under the slot of their speaker', async () => {
    const [[ada, bob], [cy, dee]] = [await call(2), await call(2)];
    await ada.reach(bob, 'from ada');
    await Promise.all([bob.reach(ada, 'from bob'), cy.reach(dee, 'from cy')]);
    expect([ada, bob, dee].map(({ heard }) => [...new Set(heard)])).toEqual([
      ['from bob'],
      ['from ada'],
      ['from cy'],
    ]);
    const { voices } = await ada.signal('SLOTS', (d) => d.voices[1]);
    expect(voices[ada.packets[0].readUInt32BE(8) - 1000]).toBe(Number(bob.ticket.state.user_id));
    await ada.signal('SPEAKING', ({ user_ids }) => user_ids.length === 0);
  });

  it.each(['mute', 'suppress'])(
    'are not heard under %s, nor after a word that is out of date',
    async (flag) => {
      const [ada, bob] = await call(2);
      await update(ada, { [flag]: true, version: 2 });
      await update(ada, { [flag]: false, version: 1 });
      ada.send('STATE', { self_mute: false, [flag]: false });
      ada.say('ignored');
      // A report on her stream shows that the packet has been dealt with.
      await ada.until(() => ada.reports[0], 'a report');
      await update(ada, { version: 3 });
      await ada.reach(bob, 'allowed');
      expect(bob.heard).not.toContain('ignored');
    },
  );

  it('skip the deaf, whose numbers then go on without a gap', async () => {
    const [ada, bob, cy] = await call(3);
    await ada.reach(bob, 'before');
    await update(bob, { deaf: true });
    await ada.reach(cy, 'secret');
    ada.say('last secret');
    await cy.until(() => cy.heard.includes('last secret') || undefined, 'the last');
    await update(bob, { deaf: false });
    await ada.reach(bob, 'after');
    expect(bob.heard.filter((text) => text.includes('secret'))).toEqual([]);
    expect(bob.packets.map((bytes) => bytes.readUInt16BE(2))).toEqual(
      bob.packets.map((_, at) => at + 1),
    );
  });

  it('are only the loudest four in a large call', async () => {
    const [listener, late, ...others] = await call(33);
    const speakers = others.slice(0, 8);
    const talking = setInterval(
      () => speakers.forEach((each, at) => each.say(`${at}`, at < 4 ? 45 : 25)),
      20,
    );
    onCleanUp(() => clearInterval(talking));
    await eventually(() => expect(new Set(listener.heard.slice(-100))).toEqual(new Set('4567')));
    await late.reach(listener, 'a shout', 5);
    expect(new Set(listener.packets.map((bytes) => bytes.readUInt32BE(8))).size).toBe(4);
    clearInterval(talking);
    await Promise.all([listener, late, ...others].map((each) => each.hangUp()));
  });

  it('are held to their bitrate', async () => {
    const [ada, bob] = await call(2, { bitrate: 8000 });
    const started = performance.now();
    for (let n = 0; n < 60; n++) ada.say('x'.repeat(1000));
    await ada.reach(bob, 'end');
    const allowed = 1.5 * (2 + (performance.now() - started) / 1000);
    const passed = bob.heard.filter((text) => text !== 'end').length;
    expect([passed >= 2, passed <= allowed]).toEqual([true, true]);
  });
});

describe('video', () => {
  const frame = (seq, isKey, type = 98) =>
    rtpPacket({ type, ssrc: 77, seq }, Buffer.from([0x10, isKey ? 0 : 1, seq]));
  const request = (caller, head) =>
    caller.until(() => caller.reports.find((bytes) => bytes.readUInt16BE(0) === head), 'a request');
  const packets = (caller, count) =>
    caller.until(() => (caller.packets.length >= count ? caller.packets : undefined), 'video');

  it('starts at a key frame that it asks for, and repairs losses on both legs', async () => {
    const [ada, bob] = await call(2);
    ada.send('STATE', { screen: true });
    await bob.signal('SLOTS', ({ videos }) => videos[0]?.kind === 'screen');
    ada.media.send(frame(10, false));
    expect((await request(ada, 0x81ce)).readUInt32BE(8)).toBe(77);
    for (const seq of [11, 12, 14]) ada.media.send(frame(seq, seq === 11));
    expect((await packets(bob, 3)).map((bytes) => [bytes.readUInt16BE(2), bytes.at(-1)])).toEqual([
      [1, 11],
      [2, 12],
      [4, 14],
    ]);

    bob.media.send(Buffer.from('81cd000300000001000007d000020001', 'hex'));
    const again = (await packets(bob, 4))[3];
    expect([again[1], again.readUInt32BE(8), again.readUInt16BE(20), again.at(-1)]).toEqual([
      97, 3000, 2, 12,
    ]);
    expect((await request(ada, 0x81cd)).readUInt16BE(12)).toBe(13);
    ada.media.send(rtpPacket({ type: 99, ssrc: 78, seq: 1 }, Buffer.from([0, 13, 0x10, 1, 13])));
    const late = (await packets(bob, 5))[4];
    expect([late.readUInt16BE(2), late.at(-1)]).toEqual([3, 13]);
  });

  it('is refused past the limit and without the right, and then reaches nobody', async () => {
    const [ada, bob, cy] = await call(3, { video_senders: 1 });
    ada.send('STATE', { screen: true });
    await cy.signal('SLOTS', ({ videos }) => videos[0]);
    bob.send('STATE', { camera: true });
    expect(await bob.signal('REFUSED')).toEqual({ kind: 'camera', reason: 'FULL' });
    await update(ada, { suppress_video: true });
    expect(await ada.signal('REFUSED')).toEqual({ kind: 'screen', reason: 'FORBIDDEN' });
    ada.media.send(frame(1, true));
    bob.media.send(frame(1, true, 96));
    await Promise.all([ada.reach(cy, 'a'), bob.reach(cy, 'b')]);
    expect(cy.packets).toHaveLength(cy.heard.length);
  });
});

describe('bad input', () => {
  let ada, bob;
  let round = 0;
  beforeAll(async () => ([ada, bob] = await call(2)));
  afterEach(async () => {
    await ada.reach(bob, `undisturbed ${++round}`);
    expect(server.process.output).not.toContain('"error"');
  });

  it('in signalling gets a close that names it', async () => {
    const joined = async (...frames) => refusalOf(joining(await seat('901')), ...frames);
    expect(await refusalOf('\u0000{')).toEqual([4002, 'That is not JSON']);
    expect(await refusalOf({ op: 'STATE', d: {} })).toEqual([4002, 'JOIN must come first']);
    expect(await refusalOf({ op: 'JOIN', d: { token: 5 } })).toEqual([
      4002,
      'token must be a string',
    ]);
    expect((await refusalOf('x'.repeat(70_000)))[0]).toBe(1009);
    expect(await joined({ op: 'ANSWER', d: { sdp: 'v=0' } })).toEqual([
      4002,
      'The SDP has no valid a=ice-ufrag',
    ]);
    const sdp = `a=ice-ufrag:abcd\na=ice-pwd:${'p'.repeat(22)}\na=setup:active\na=fingerprint:sha-512 ${Array(32).fill('AB').join(':')}`;
    expect(await joined({ op: 'ANSWER', d: { sdp } })).toEqual([
      4002,
      expect.stringMatching(/fingerprint/),
    ]);
    expect(await joined(...Array(200).fill({ op: 'STATE', d: {} }))).toEqual([
      4008,
      'Too many signals',
    ]);
  });

  it('in RTP and RTCP is dropped', async () => {
    const [mal, eve] = await call(2);
    for (const each of [mal, eve]) each.send('STATE', { camera: true });
    await mal.signal('SLOTS', ({ videos }) => videos[1]);
    const head = fc.tuple(
      fc.integer({ min: 128, max: 191 }),
      fc.constantFrom(111, 96, 97, 98, 200, 201, 202, 203, 205, 206, 207),
    );
    for (const [n, [[first, type], rest]] of fc
      .sample(fc.tuple(head, fc.uint8Array({ minLength: 8, maxLength: 90, size: 'max' })), {
        numRuns: 1000,
        seed: 7162,
      })
      .entries()) {
      const isRtcp = type >= 200;
      const bytes = Buffer.from([
        first,
        type,
        isRtcp ? 0 : n >> 8,
        isRtcp ? n % 24 : n,
        ...(isRtcp ? [] : [0, 0, 0, 0]),
        0,
        0,
        0,
        type,
        ...rest,
      ]);
      try {
        mal.media.send(bytes);
      } catch {
        // Our own end cannot encrypt what it cannot find the payload of.
      }
      if (n % 100 === 0) await mal.reach(eve, `alive ${n}`);
    }
    mal.media.send(Buffer.from('81ca00020000000101ff0000', 'hex'));
    await mal.reach(eve, 'alive');
  });

  it('in the form of ever new streams ends its sender', async () => {
    const [mal] = await call(1);
    for (let ssrc = 0; ssrc < 100; ssrc++)
      mal.media.send(rtpPacket({ ssrc, seq: 1 }, Buffer.alloc(1)));
    expect(await mal.closed()).toEqual({ code: 4008, reason: 'Too many SSRCs' });
  });

  it('from someone without a seat gets nowhere', async () => {
    const udp = createSocket('udp4');
    for (const bytes of fc.sample(fc.uint8Array({ minLength: 1, maxLength: 200 }), 200))
      await new Promise((resolve) => udp.send(bytes, server.port, '127.0.0.1', resolve));
    udp.close();
    for (const text of [
      '000401020304',
      '0001ff',
      `001800010004 2112a442${'00'.repeat(12)}00060000`,
      '1603010000',
    ]) {
      const socket = connect(server.port, '127.0.0.1').resume();
      socket.write(Buffer.from(text.replace(' ', ''), 'hex'));
      expect(await once(socket, 'close')).toEqual([false]);
    }
  });
});

it('says why it cannot start, and stops at once in the middle of a call', async () => {
  const start = (env) =>
    run(process.execPath, [COMMAND, 'start', 'voice'], { cwd: tempFolder(), env });
  const refusal = (cause) => ({ status: 1, output: expect.stringMatching(cause) });
  expect(await start({ VOICE_PORT: `${await freePort()}` })).toEqual(refusal(/set VOICE_SECRET/));
  expect(await start({ VOICE_SECRET, VOICE_PORT: `${server.port}` })).toEqual(
    refusal(/Cannot open UDP port.*VOICE_PORT/),
  );
  const [ada] = await call(1);
  expect(await server.process.stop()).toBe(0);
  expect([(await ada.closed()).code, control.infos(VST_LEAVE, ada.ticket.state)]).toEqual([
    1001,
    [],
  ]);
});

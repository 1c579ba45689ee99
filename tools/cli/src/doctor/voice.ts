/** Takes a seat on each voice server, and knocks at its media port wherever it tells clients to. */
import { randomBytes } from 'node:crypto';
import { on, once } from 'node:events';
import { localUrl, SetupError, type Config } from '@eludris/config';
import { hashOfToken, LvspClient } from '@eludris/lvsp';
import {
  errorMessage,
  type CallCandidates,
  type ClientSignal,
  type ServerSignal,
} from '@eludris/todel';
import { WebSocket } from 'ws';
import { illnessOf } from '../health';
import { VoiceChild } from '../voice/embedded';
import { embeddedHosting } from '../voice/hosting';
import { Caution, Diagnosis, type Check } from './check';
import { answers, bindingRequest } from './stun';

const SIGNALLING_MS = 10_000;
const OWN_UFRAG = 'doctor';
const ANSWER = [
  `a=ice-ufrag:${OWN_UFRAG}`,
  `a=ice-pwd:${'0'.repeat(24)}`,
  `a=fingerprint:sha-256 ${Array(32).fill('00').join(':')}`,
  'a=setup:active',
].join('\r\n');

const NOT_SET_UP = 'not set up: separate services need VOICE_SERVERS for calls';

const OPEN_PORT =
  'Open and forward VOICE_PORT for UDP and TCP, and set VOICE_PUBLIC_ADDRESS to where clients reach it. ' +
  'Some routers do not let a machine reach its own public address: then try a call from outside.';

async function negotiate(
  socket: WebSocket,
  token: string,
): Promise<{ request: Buffer } & CallCandidates> {
  const send = (signal: ClientSignal) => socket.send(JSON.stringify(signal));
  socket.once('open', () => send({ op: 'JOIN', d: { token } }));
  socket.once('close', (code, reason) =>
    socket.emit('error', new Error(`closed with ${code} ${reason.toString()}`)),
  );
  let offer = '';
  for await (const [text] of on(socket, 'message', {
    signal: AbortSignal.timeout(SIGNALLING_MS),
  })) {
    const signal = JSON.parse(String(text)) as ServerSignal;
    if (signal.op === 'OFFER') {
      offer = signal.d.sdp;
      send({ op: 'ANSWER', d: { sdp: ANSWER } });
    }
    if (signal.op !== 'CANDIDATES') continue;
    const [ufrag, password = ''] = ['ufrag', 'pwd'].map(
      (name) => new RegExp(`a=ice-${name}:(\\S+)`).exec(offer)?.[1],
    );
    return { request: bindingRequest(`${ufrag ?? ''}:${OWN_UFRAG}`, password), ...signal.d };
  }
  throw new Error('no candidates came');
}

/** Only the first address counts: the others are this machine's own, which say nothing of a firewall. */
async function checkMedia(request: Buffer, candidates: string[]): Promise<string> {
  const [, , , , host, port] = candidates[0]?.split(' ') ?? [];
  if (!host || !port)
    throw new Diagnosis('It knows no address for its media', 'Set VOICE_PUBLIC_ADDRESS.');
  const [udp, tcp] = await Promise.all(
    ['udp', 'tcp'].map((transport) => answers(request, transport, host, Number(port))),
  );
  const place = `${host} port ${port}`;
  if (udp && tcp) return `media answers at ${place}, over UDP and TCP`;
  if (udp)
    throw new Caution(
      `${place} does not answer over TCP, which networks without UDP need`,
      OPEN_PORT,
    );
  throw new Diagnosis(
    `${place} does not answer over UDP${tcp ? ', so calls fall back to TCP and may stutter' : ' or TCP'}`,
    OPEN_PORT,
  );
}

async function tryCall(
  { voice }: Config,
  { url, secret }: { url: string; secret: string },
): Promise<string> {
  const control = new LvspClient(url, secret);
  await control.ready.catch((error: unknown) => {
    throw new Diagnosis(
      `${url}: ${errorMessage(error)}`,
      'Start it with "eludris start voice", and give it the same VOICE_SECRET.',
    );
  });
  const token = randomBytes(24).toString('hex');
  const seat = { user_id: '0', channel_id: '0', session_id: `doctor-${token.slice(0, 8)}` };
  let socket: WebSocket | undefined;
  try {
    control.send({ type: 'VST_CREATE', data: { ...seat, token_hash: hashOfToken(token) } });
    const publicUrl = await control.requestChannel({ channel_id: seat.channel_id });
    socket = new WebSocket(publicUrl).on('error', () => undefined);
    const { request, candidates, for_turn } = await negotiate(socket, token).catch(
      (error: unknown) => {
        throw new Diagnosis(
          `${publicUrl}: ${errorMessage(error)}`,
          'Make VOICE_URL lead to the voice server, through a proxy that passes WebSockets.',
        );
      },
    );
    const finding = await checkMedia(request, candidates);
    const needsTurnPort = voice.turn?.urls.some((each) => /^turns:|=tcp$/.test(each));
    if (!needsTurnPort || for_turn) return finding;
    throw new Caution(
      'Chrome cannot use TURN over TCP or TLS',
      'Set VOICE_TURN_PORT to a UDP port that the TURN server can reach.',
    );
  } finally {
    socket?.terminate();
    control.close();
  }
}

/** An Oprish that runs by itself has no such path. */
async function embedsVoice(config: Config): Promise<boolean> {
  const socket = new WebSocket(`${localUrl(config, 'oprish')}/voice`, {
    handshakeTimeout: SIGNALLING_MS,
  });
  const failure = await once(socket, 'open').then(() => socket.terminate(), errorMessage);
  return failure === undefined || failure.includes('502');
}

/** The instance starts its voice server only for a call, so we start one as it would. */
async function tryEmbedded(config: Config): Promise<string> {
  if (!(await embedsVoice(config))) return NOT_SET_UP;
  if (
    !(await illnessOf(
      localUrl({ ...config, voiceHosting: embeddedHosting(config) }, 'voice'),
      'voice',
    ))
  )
    return 'not tried: it is running, for a call that is under way or has just ended';
  const child = new VoiceChild({ ...config, logLevel: 'silent' });
  try {
    return await tryCall(config, await child.start());
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    throw new Caution(`Nobody can call: ${error.message}`, 'Or set voice.enabled = false.');
  } finally {
    await child.stop();
  }
}

/** In containers, the server that compose calls `voice` is reached at its published port. */
export function voiceChecks(config: Config, inContainers: boolean): Check[] {
  const { servers, secret = '', port } = config.voiceHosting;
  const fix = 'docs/voice.md says how to set voice up.';
  if (!config.voice.enabled) return [];
  if (servers.length > 0)
    return servers.map((named) => {
      const url =
        inContainers && new URL(named).hostname === 'voice' ? `ws://127.0.0.1:${port}/lvsp` : named;
      return { name: 'voice', run: () => tryCall(config, { url, secret }), fix };
    });
  return [
    {
      name: 'voice',
      needs: ['oprish'],
      run: () => (inContainers ? Promise.resolve(NOT_SET_UP) : tryEmbedded(config)),
      fix,
    },
  ];
}

import { onCleanUp } from '../cleanup';

/** A WebRTC client that deals in raw packets. */
export interface MediaEnd {
  /** Its SDP. */
  description: string;
  opened: Promise<void>;
  addCandidate(candidate: string): void;
  send(bytes: Buffer): void;
  close(): void;
}

const transportOf = (sdp: string): string[] => [
  ...new Set(sdp.match(/^a=(ice-ufrag|ice-pwd|fingerprint|setup):.*/gm)),
];

/** Whatever sections the other side has, the engine is told of one. */
const asOneSection = (sdp: string): string =>
  [
    ...[
      'v=0',
      'o=- 0 0 IN IP4 0.0.0.0',
      'm=audio 9 UDP/TLS/RTP/SAVPF 111',
      'a=mid:0',
      'a=sendrecv',
    ],
    ...['a=rtpmap:111 opus/48000/2', ...transportOf(sdp), ''],
  ].join('\r\n');

let isInUse = false;
/** Jest refuses an `import()` once one of several concurrent tests has ended. */
let engine: Promise<typeof import('node-datachannel')> | undefined;

async function openEnd(onPacket: (bytes: Buffer) => void) {
  const native = await (engine ??= import('node-datachannel'));
  if (!isInUse)
    onCleanUp(() => {
      native.cleanup();
      isInUse = false;
    });
  isInUse = true;
  const connection = new native.PeerConnection('', {
    iceServers: [],
    disableAutoNegotiation: true,
  });
  const media = new native.Audio('0', 'SendRecv');
  media.addOpusCodec(111);
  const track = connection.addTrack(media);
  track.onMessage(onPacket);
  // The engine lets go of each only through these, and crashes if it is collected before.
  track.onClosed(() => track.close());
  connection.onStateChange((state) => state === 'closed' && connection.close());
  const end: Omit<MediaEnd, 'description'> = {
    opened: new Promise((resolve) => track.onOpen(resolve)),
    addCandidate: (candidate) => connection.addRemoteCandidate(candidate, '0'),
    send: (bytes) => void (track.isOpen() && track.sendMessageBinary(bytes)),
    close() {
      track.close();
      connection.close();
    },
  };
  return { connection, end };
}

/** Accepts every section of an offer. */
export async function answerOffer(
  offer: string,
  onPacket: (bytes: Buffer) => void,
): Promise<MediaEnd> {
  const { connection, end } = await openEnd(onPacket);
  connection.setRemoteDescription(asOneSection(offer), 'offer');
  connection.setLocalDescription('answer');
  const own = transportOf(connection.localDescription()?.sdp ?? '');
  const description = offer
    .replace(/^a=(ice-|fingerprint|setup|candidate|end-of-candidates|ssrc|msid:).*\r\n/gm, '')
    .replace(/^a=mid:.*/gm, (line) => [line, ...own].join('\r\n'))
    .replace(/^a=(send|recv)only/gm, (_, way) => (way === 'send' ? 'a=recvonly' : 'a=sendonly'));
  return { ...end, description };
}

/** Offers one voice. `exchange` gives the answer. */
export async function offerAudio(
  ssrc: number,
  exchange: (offer: string) => Promise<string>,
): Promise<MediaEnd> {
  const { connection, end } = await openEnd(() => undefined);
  connection.setLocalDescription('offer');
  const offer = (connection.localDescription()?.sdp ?? '').replace(/^a=candidate.*\r\n/gm, '');
  const description = `${offer}a=ssrc:${ssrc} cname:voice\r\n`;
  connection.setRemoteDescription(asOneSection(await exchange(description)), 'answer');
  return { ...end, description };
}

/** An RTP packet. `level` is in decibels below full scale, as extension 1. */
export function rtpPacket(
  { type = 111, ssrc, seq, level }: { type?: number; ssrc: number; seq: number; level?: number },
  payload: Buffer,
): Buffer {
  const header = Buffer.from([
    0x90,
    type,
    ...Array<number>(10).fill(0),
    0xbe,
    0xde,
    0,
    1,
    level === undefined ? 0 : 0x10,
    level ?? 0,
    0,
    0,
  ]);
  header.writeUInt16BE(seq & 0xffff, 2);
  header.writeUInt32BE((seq * 960) >>> 0, 4);
  header.writeUInt32BE(ssrc, 8);
  return Buffer.concat([header, payload]);
}

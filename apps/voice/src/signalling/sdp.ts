/** One offer serves a whole call: people come and go in its slots, with nothing negotiated again. */
import { EXTENSION, PAYLOAD, SSRC, VIDEO_SLOTS, VOICE_SLOTS, type Limits } from '../media/layout';

export interface Credentials {
  ufrag: string;
  password: string;
  fingerprint: string;
  setup: string;
}

const FIELDS = {
  ufrag: ['ice-ufrag', /^[\w+/]{4,256}$/],
  password: ['ice-pwd', /^[\w+/]{22,256}$/],
  fingerprint: ['fingerprint', /^sha-(256|384|512) [\da-f]{2}(:[\da-f]{2}){31,63}$/i],
  setup: ['setup', /^(active|passive|actpass)$/],
} as const;

/** All that we read of an SDP. Throws an error that names what is wrong. */
export function readCredentials(sdp: string): Credentials {
  const lines = sdp.split('\n').map((line) => line.trim());
  const read = (key: keyof Credentials): string => {
    const [name, form] = FIELDS[key];
    const value = lines.find((line) => line.startsWith(`a=${name}:`))?.slice(name.length + 3);
    if (value === undefined || !form.test(value)) throw new Error(`The SDP has no valid a=${name}`);
    return value;
  };
  return {
    ufrag: read('ufrag'),
    password: read('password'),
    fingerprint: read('fingerprint'),
    setup: read('setup'),
  };
}

const NO_ADDRESS = 'c=IN IP4 0.0.0.0';

const audio = (bitrate: number): string[] => [
  `m=audio 9 UDP/TLS/RTP/SAVPF ${PAYLOAD.opus}`,
  NO_ADDRESS,
  `a=extmap:${EXTENSION.level} urn:ietf:params:rtp-hdrext:ssrc-audio-level`,
  `a=rtpmap:${PAYLOAD.opus} opus/48000/2`,
  `a=fmtp:${PAYLOAD.opus} minptime=10;useinbandfec=1;usedtx=1;maxaveragebitrate=${bitrate}`,
];

/** The next payload type is for its retransmissions. */
const video = (type: number, bitrate: number): string[] => [
  `m=video 9 UDP/TLS/RTP/SAVPF ${type} ${type + 1}`,
  NO_ADDRESS,
  `b=TIAS:${bitrate}`,
  `a=extmap:${EXTENSION.transportSeq} http://www.ietf.org/id/draft-holmer-rmcat-transport-wide-cc-extensions-01`,
  `a=rtpmap:${type} VP8/90000`,
  ...['nack', 'nack pli', 'goog-remb', 'transport-cc'].map((kind) => `a=rtcp-fb:${type} ${kind}`),
  `a=rtpmap:${type + 1} rtx/90000`,
  `a=fmtp:${type + 1} apt=${type}`,
];

const fromClient = (mid: string): string[] => [`a=mid:${mid}`, 'a=recvonly'];

const toClient = (mid: string, ...ssrcs: number[]): string[] => [
  `a=mid:${mid}`,
  'a=sendonly',
  `a=msid:${mid} ${mid}`,
  ...(ssrcs.length > 1 ? [`a=ssrc-group:FID ${ssrcs.join(' ')}`] : []),
  ...ssrcs.map((ssrc) => `a=ssrc:${ssrc} cname:${mid}`),
];

export function offerFor(
  { ufrag, password, fingerprint }: Credentials,
  { bitrate, videoBitrate }: Limits,
): string {
  const sections = [
    [...audio(bitrate), ...fromClient('microphone')],
    [...video(PAYLOAD.camera, videoBitrate), ...fromClient('camera')],
    [...video(PAYLOAD.screen, videoBitrate), ...fromClient('screen')],
    ...Array.from({ length: VOICE_SLOTS }, (_, slot) => [
      ...audio(bitrate),
      ...toClient(`a${slot}`, SSRC.voice + slot),
    ]),
    ...Array.from({ length: VIDEO_SLOTS }, (_, slot) => [
      ...video(PAYLOAD.camera, videoBitrate),
      ...toClient(`v${slot}`, SSRC.video + slot, SSRC.resent + slot),
    ]),
  ];
  const mids = sections.flat().flatMap((line) => /^a=mid:(.*)/.exec(line)?.[1] ?? []);
  const transport = [
    ...[`a=ice-ufrag:${ufrag}`, `a=ice-pwd:${password}`],
    ...[`a=fingerprint:${fingerprint}`, 'a=setup:actpass', 'a=rtcp-mux', 'a=rtcp-rsize'],
  ];
  return [
    ...['v=0', 'o=- 1 1 IN IP4 0.0.0.0', 's=-', 't=0 0', `a=group:BUNDLE ${mids.join(' ')}`],
    ...sections.flatMap((section) => [...section, ...transport]),
    '',
  ].join('\r\n');
}

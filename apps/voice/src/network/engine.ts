/** ICE, DTLS and SRTP, from node-datachannel. It sees no SDP but ours, and routes no packet. */
import { SetupError, type VoiceHosting } from '@eludris/config';
import { errorMessage } from '@eludris/todel';
import type * as Native from 'node-datachannel';
import { readCredentials, type Credentials } from '../signalling/sdp';

export interface LinkEvents {
  onOpen(): void;
  /** An RTP or RTCP packet, decrypted. */
  onPacket(bytes: Buffer): void;
  onClosed(): void;
}

export interface MediaLink {
  credentials: Credentials;
  connect(remote: Credentials): void;
  /** Has copied the bytes when it returns. */
  send(bytes: Buffer): void;
  close(): void;
}

export interface Engine {
  open(events: LinkEvents): MediaLink;
  stop(): void;
}

const answerFor = ({ ufrag, password, fingerprint, setup }: Credentials): string =>
  [
    ...['v=0', 'o=- 0 0 IN IP4 0.0.0.0', 's=-', 't=0 0', 'a=group:BUNDLE 0'],
    ...['m=audio 9 UDP/TLS/RTP/SAVPF 111', 'c=IN IP4 0.0.0.0', 'a=mid:0', 'a=sendrecv'],
    ...[`a=ice-ufrag:${ufrag}`, `a=ice-pwd:${password}`, `a=fingerprint:${fingerprint}`],
    ...[`a=setup:${setup}`, 'a=rtcp-mux', 'a=rtpmap:111 opus/48000/2', ''],
  ].join('\r\n');

function openLink(
  native: typeof Native,
  { host, port }: VoiceHosting,
  events: LinkEvents,
): MediaLink {
  const connection = new native.PeerConnection('', {
    iceServers: [],
    bindAddress: host,
    enableIceUdpMux: true,
    portRangeBegin: port,
    portRangeEnd: port,
    disableAutoNegotiation: true,
  });
  // With several tracks the engine parses RTCP itself, and a malformed SDES leaves it spinning.
  const media = new native.Audio('0', 'SendRecv');
  media.addOpusCodec(111);
  const track = connection.addTrack(media);
  let isClosed = false;
  track.onOpen(() => isClosed || events.onOpen());
  // Only this callback takes a track off the engine's list. One that is left there is used after it is freed.
  track.onClosed(() => isClosed || events.onClosed());
  track.onMessage((bytes) => isClosed || events.onPacket(bytes));
  connection.onStateChange((state) => {
    if (!isClosed && ['disconnected', 'failed', 'closed'].includes(state)) events.onClosed();
  });
  connection.setLocalDescription('offer');
  return {
    credentials: readCredentials(connection.localDescription()?.sdp ?? ''),
    // Without the client's candidates, we send only to addresses that have proved to be the client.
    connect: (remote) => connection.setRemoteDescription(answerFor(remote), 'answer'),
    send(bytes) {
      try {
        track.sendMessageBinary(bytes);
      } catch {
        // It throws while the peer closes, which `onClosed` is about to say.
      }
    },
    close() {
      isClosed = true;
      // The track too, or its memory stays.
      track.close();
      connection.close();
    },
  };
}

export async function openEngine(hosting: VoiceHosting): Promise<Engine> {
  const native = await import('node-datachannel').catch((error: unknown) => {
    throw new SetupError(
      `Voice needs node-datachannel, whose binary is missing or does not run on ${process.platform} ${process.arch}. ` +
        'Install Eludris again with its optional dependencies.',
      { cause: error },
    );
  });
  let listener: Native.IceUdpMuxListener;
  try {
    // A connection that is the first to find the port busy aborts the process. This throws.
    listener = new native.IceUdpMuxListener(hosting.port, hosting.host);
  } catch (error) {
    native.cleanup();
    throw new SetupError(
      `Cannot open UDP port ${hosting.port} for voice (${errorMessage(error)}). Stop the program that has it, or set VOICE_PORT or VOICE_ADDRESS.`,
    );
  }
  return {
    open: (events) => openLink(native, hosting, events),
    stop() {
      listener.stop();
      native.cleanup();
    },
  };
}

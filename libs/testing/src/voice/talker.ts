import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { launchChromium } from '../browser';
import { tempFolder } from '../cleanup';
import type { TestUser } from '../user';
import { Visitor } from '../visitor';

/** None is a multiple of another. */
export const TONES = [440, 1000, 1700];

const RATE = 48_000;

function wavOf(hertz: number): Buffer {
  const samples = Int16Array.from(
    { length: RATE },
    (_, at) => 8000 * Math.sin((2 * Math.PI * hertz * at) / RATE),
  );
  const head = Buffer.from('RIFF....WAVEfmt ....................data....');
  const words = {
    4: 36 + samples.byteLength,
    16: 16,
    20: 0x10001,
    24: RATE,
    28: 2 * RATE,
    32: 0x100002,
    40: samples.byteLength,
  };
  for (const [at, value] of Object.entries(words)) head.writeUInt32LE(value, Number(at));
  return Buffer.concat([head, Buffer.from(samples.buffer)]);
}

/** A Chromium whose microphone plays one tone. */
export function launchTone(hertz: number): Promise<Browser> {
  const path = join(tempFolder(), 'tone.wav');
  writeFileSync(path, wavOf(hertz));
  return launchChromium([
    '--use-fake-device-for-media-stream',
    '--use-fake-ui-for-media-stream',
    `--use-file-for-fake-audio-capture=${path}`,
    '--allow-loopback-in-peer-connection',
    '--disable-features=WebRtcHideLocalIpsWithMdns',
    '--autoplay-policy=no-user-gesture-required',
  ]);
}

/** How the network treats a page's media. Without `udp` or `tcp`, that protocol is blocked, but for TURN. */
export interface Route {
  udp?: boolean;
  tcp?: boolean;
  /** Of a `BadLink`. */
  port?: number;
}

/** What the script below leaves in the page. */
interface Probe {
  route: Route;
  peers: RTCPeerConnection[];
  audio?: AudioContext;
  analysers: WeakMap<object, AnalyserNode>;
}
declare const probe: Probe;

function installProbe(route: Route): void {
  Object.assign(window, { probe: { route, peers: [], analysers: new WeakMap() } });
  window.RTCPeerConnection = class extends RTCPeerConnection {
    constructor(configuration?: RTCConfiguration) {
      super(configuration);
      probe.peers.push(this);
    }
    override addIceCandidate(init?: RTCIceCandidateInit | null): Promise<void> {
      const words = init?.candidate?.split(' ') ?? [];
      const isRelayed = this.getConfiguration().iceTransportPolicy === 'relay';
      if (!isRelayed && !probe.route[words[2] as 'udp' | 'tcp']) return Promise.resolve();
      return super.addIceCandidate({
        ...init,
        candidate: words.with(5, `${probe.route.port ?? words[5] ?? ''}`).join(' '),
      });
    }
  };
}

async function listen(tones: number[]): Promise<number[]> {
  const audio = (probe.audio ??= new AudioContext());
  const players = Array.from(document.querySelectorAll('audio')).filter(
    ({ srcObject, muted, paused, volume }) => srcObject && !muted && !paused && volume > 0,
  );
  const analysers = players.map(({ srcObject }) => {
    const stream = srcObject as MediaStream;
    let analyser = probe.analysers.get(stream);
    if (!analyser) {
      probe.analysers.set(
        stream,
        (analyser = new AnalyserNode(audio, { fftSize: 8192, smoothingTimeConstant: 0 })),
      );
      audio.createMediaStreamSource(stream).connect(analyser);
    }
    return analyser;
  });
  // Long enough to fill an analyser that is new.
  for (const end = audio.currentTime + 0.25; audio.currentTime < end;)
    await new Promise((resolve) => setTimeout(resolve, 50));
  const spectra = analysers.map((analyser) => {
    const decibels = new Float32Array(analyser.frequencyBinCount);
    analyser.getFloatFrequencyData(decibels);
    return decibels;
  });
  return tones.filter((hertz) =>
    spectra.some(
      (decibels) => (decibels[Math.round((hertz * 8192) / audio.sampleRate)] ?? -Infinity) > -45,
    ),
  );
}

async function received(kind: string): Promise<Record<string, number>> {
  const sums: Record<string, number> = {};
  (await probe.peers.at(-1)?.getStats())?.forEach((stats: Record<string, unknown>) => {
    if (stats.type !== 'inbound-rtp' || stats.kind !== kind) return;
    for (const [name, value] of Object.entries(stats))
      if (typeof value === 'number') sums[name] = (sums[name] ?? 0) + value;
  });
  return sums;
}

/** Someone in the web client, with ears. */
export class Talker {
  private constructor(readonly visitor: Visitor) {}

  static async open(
    browser: Browser,
    url: string,
    user: TestUser,
    route: Route = { udp: true, tcp: true },
  ): Promise<Talker> {
    // A tone is what a noise filter takes out.
    const key = `eludris-1 ${url.replace(/\/app.*/, '')} ${user.id} voice`;
    const visitor = await Visitor.open(browser, url, user, {
      async prepare(page) {
        await page.addInitScript(installProbe, route);
        await page.addInitScript(
          (name) => void (localStorage[name] ??= '{"reducesNoise":false}'),
          key,
        );
      },
    });
    return new Talker(visitor);
  }

  /** For the next connection. */
  setRoute(route: Route): Promise<void> {
    return this.visitor.page.evaluate((next) => void (probe.route = next), route);
  }

  /** The tones that come out of the page now. */
  hears(): Promise<number[]> {
    return this.visitor.page.evaluate(listen, TONES);
  }

  /** The browser's own statistics, summed over the streams of one kind. */
  received(kind: 'audio' | 'video'): Promise<Record<string, number>> {
    return this.visitor.page.evaluate(received, kind);
  }
}

import { randomBytes } from 'node:crypto';
import type { Seat } from '@eludris/chat';
import { SetupError } from '@eludris/config';
import type { Dependencies, EmbeddedVoice } from '@eludris/http';
import { ApiError, misdirected, unavailable } from '@eludris/todel';
import { ServerLink } from './server-link';

/** The embedded server is stopped after this long without a call, which frees its memory. */
const IDLE_MS = 60_000;

export interface Choice {
  server: string;
  /** The call's own server, if that does not answer. */
  dead?: string;
}

const full = (): ApiError =>
  new ApiError(503, { type: 'SERVER', info: 'The voice server is full' });

/** What the operator must put right will not pass by trying again. */
const refusalFor = (cause: unknown): ApiError =>
  cause instanceof SetupError
    ? misdirected(cause.message.replace(/\.$/, ''))
    : unavailable('voice server', cause);

export class VoiceServers {
  readonly links: ServerLink[];
  private readonly embedded: EmbeddedVoice | undefined;
  private usedAt = -Infinity;

  constructor({ config, log, embeddedVoice }: Dependencies) {
    const { servers, secret = '' } = config.voiceHosting;
    this.embedded = embeddedVoice;
    // A name of its own, as no other process can reach it.
    this.links = embeddedVoice
      ? [
          new ServerLink(
            `embedded-${randomBytes(4).toString('hex')}`,
            () => embeddedVoice.start(),
            config.voice,
            log,
          ),
        ]
      : servers.map(
          (url) => new ServerLink(url, () => Promise.resolve({ url, secret }), config.voice, log),
        );
  }

  /** The call's own server if that answers, and else the healthiest. */
  async choose(current: string | undefined): Promise<Choice> {
    if (this.links.length === 0)
      throw misdirected(
        'This instance has no voice server. Its operator can name one in VOICE_SERVERS',
      );
    this.usedAt = performance.now();
    const own = this.links.find(({ name }) => name === current);
    const client = await own?.reach().catch(() => undefined);
    if (own && client) {
      if (client.health <= 0) throw full();
      return { server: own.name };
    }
    // Those that are known to be down may take seconds to fail again, so they come last.
    const likely = this.links.filter((link) => link !== own && !link.hasFailed);
    const rest = this.links.filter((link) => !likely.includes(link));
    const server = await this.healthiest(likely).catch((error: unknown) => {
      if (rest.length === 0) throw error;
      return this.healthiest(rest);
    });
    return { server, dead: current };
  }

  async admit(seat: Seat, token: string): Promise<string> {
    const link = this.links.find(({ name }) => name === seat.server);
    if (!link) throw unavailable('voice server');
    return link.admit(seat, token).catch((error: unknown) => Promise.reject(refusalFor(error)));
  }

  /** Connects again where that is due. `busy` names the servers that have calls. */
  async keepUp(busy: Set<string>): Promise<void> {
    for (const link of this.links) {
      if (busy.has(link.name)) this.usedAt = performance.now();
      if (!this.embedded || busy.has(link.name)) link.keepUp();
      else if (link.client && performance.now() - this.usedAt > IDLE_MS) await this.stop();
    }
  }

  async stop(): Promise<void> {
    await Promise.all(this.links.map((link) => link.close()));
    await this.embedded?.stop();
  }

  private async healthiest(links: ServerLink[]): Promise<string> {
    const answers = await Promise.allSettled(
      links.map(async (link) => ({ link, health: (await link.reach()).health })),
    );
    const [best] = answers
      .flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []))
      .sort((a, b) => b.health - a.health);
    if (!best) throw refusalFor(answers.find((answer) => answer.status === 'rejected')?.reason);
    if (best.health <= 0) throw full();
    return best.link.name;
  }
}

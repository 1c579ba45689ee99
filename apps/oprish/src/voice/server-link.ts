import type { Seat } from '@eludris/chat';
import type { Logger, VoiceSettings } from '@eludris/config';
import {
  hashOfToken,
  LvspClient,
  type ChannelInfo,
  type Info,
  type StateInfo,
} from '@eludris/lvsp';
import { errorMessage, type Id } from '@eludris/todel';

const RETRY_MS = 1000;

export type Locate = () => Promise<{ url: string; secret: string }>;

const stateOf = (seat: Seat): StateInfo => ({
  user_id: `${seat.user_id}`,
  channel_id: `${seat.channel_id}`,
  session_id: `${seat.id}`,
  mute: seat.mute === 1,
  deaf: seat.deaf === 1,
  suppress: seat.suppress === 1,
  suppress_video: seat.suppress_video === 1,
  self_mute: seat.self_mute === 1,
  self_deaf: seat.self_deaf === 1,
  version: seat.version,
  report: seat.report,
});

/** This process's line to one voice server: what it has told it, and what it has heard back. */
export class ServerLink {
  client: LvspClient | undefined;
  /** The server's latest word on each seat, until that is stored. */
  readonly news = new Map<Id, StateInfo | 'left'>();
  /** Whether it has yet to hear of all calls on this connection. */
  isFresh = false;
  private readonly stated = new Map<Id, Pick<Seat, 'channel_id' | 'version'>>();
  private connecting: Promise<LvspClient> | undefined;
  /** When the last attempt failed, if it did. */
  private failedAt: number | undefined;

  constructor(
    readonly name: string,
    private readonly locate: Locate,
    private readonly settings: VoiceSettings,
    private readonly log: Logger,
  ) {}

  get hasFailed(): boolean {
    return this.failedAt !== undefined;
  }

  /** The channels in which it has been told of a seat. */
  get channelIds(): Id[] {
    return [...this.stated.values()].map(({ channel_id }) => channel_id);
  }

  /** Resolves with a connection that has just answered. */
  async reach(): Promise<LvspClient> {
    const { client } = this;
    if (!client)
      return (this.connecting ??= this.connect().finally(() => (this.connecting = undefined)));
    await client.ping();
    return client;
  }

  keepUp(): void {
    if (!this.client && performance.now() - (this.failedAt ?? -Infinity) > RETRY_MS)
      this.reach().catch(() => undefined);
  }

  async close(): Promise<void> {
    await this.connecting?.catch(() => undefined);
    const { client } = this;
    this.client = undefined;
    client?.close();
  }

  /** Resolves with the URL for browsers, once the server takes the token. */
  async admit(seat: Seat, token: string): Promise<string> {
    const client = this.client ?? (await this.reach());
    const assigned = client.requestChannel(this.channelOf(seat));
    client.send({ type: 'VST_CREATE', data: { ...stateOf(seat), token_hash: hashOfToken(token) } });
    if (!this.stated.has(seat.id)) this.stated.set(seat.id, seat);
    return (await Promise.all([assigned, client.ping()]))[0];
  }

  /** Says what is new about one call's seats. Gives the IDs of those that it had in the call, and are not among them. */
  state(channelId: Id, seats: Seat[]): Id[] {
    const { client, stated } = this;
    if (!client) return [];
    const due = seats.filter(({ id, version }) => (stated.get(id)?.version ?? -1) < version);
    if (due[0]) client.requestChannel(this.channelOf(due[0])).catch(() => undefined);
    for (const seat of due) {
      client.send({ type: stated.has(seat.id) ? 'VST_UPDATE' : 'VST_CREATE', data: stateOf(seat) });
      stated.set(seat.id, seat);
    }
    const present = new Set(seats.map(({ id }) => id));
    return [...stated].flatMap(([id, { channel_id }]) =>
      channel_id === channelId && !present.has(id) ? id : [],
    );
  }

  /** `now` is the seat as it has just been read. It stays, if that is on this server. */
  dismiss(id: Id, now: Seat | undefined): void {
    if (now?.server === this.name) return;
    this.stated.delete(id);
    this.client?.send({
      type: 'VST_LEAVE',
      data: { session_id: `${id}`, move_to: now && `${now.channel_id}` },
    });
  }

  /** Another process may have begun a new call there since we looked. */
  endCall(channelId: Id): void {
    this.client?.send({
      type: 'CHANNEL_DESTROY',
      data: { channel_id: `${channelId}`, if_empty: true },
    });
  }

  private channelOf({ channel_id, sphere_id }: Seat): ChannelInfo {
    const { audioBitrate, videoBitrate, videoSenders } = this.settings;
    return {
      channel_id: `${channel_id}`,
      guild_id: sphere_id?.toString(),
      bitrate: audioBitrate,
      video_bitrate: videoBitrate,
      video_senders: videoSenders,
    };
  }

  private hear({ type, data }: Info): void {
    if ((type !== 'VST_UPDATE' && type !== 'VST_LEAVE') || !/^\d{1,16}$/.test(data.session_id))
      return;
    this.news.set(Number(data.session_id), type === 'VST_LEAVE' ? 'left' : data);
  }

  private async connect(): Promise<LvspClient> {
    try {
      const { url, secret } = await this.locate();
      const client = new LvspClient(url, secret, (info) => this.hear(info));
      await client.ready;
      void client.closed.then((cause) => {
        if (this.client !== client) return;
        this.client = undefined;
        this.log.warn(`Lost the voice server ${this.name}: ${cause.message}`);
      });
      this.stated.clear();
      this.isFresh = true;
      this.failedAt = undefined;
      this.log.info(`Connected to the voice server ${this.name}`);
      return (this.client = client);
    } catch (error) {
      if (!this.hasFailed)
        this.log.warn(`Cannot reach the voice server ${this.name}: ${errorMessage(error)}`);
      this.failedAt = performance.now();
      throw error;
    }
  }
}

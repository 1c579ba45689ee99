import {
  PREFIX,
  type DatedSnapshot,
  type Id,
  type Member,
  type ServerPayload,
  type Snapshot,
  type Visit,
} from '@eludris/todel';
import type { Client } from './client';
import type { KeyStore } from './encryption/types';
import { EludrisError } from './errors';
import type { GatewayStatus } from './gateway';
import { InstanceClient, type ClientOptions, type Sending } from './instance-client';
import type { Api } from './operations';
import type { Input } from './requests';
import { backoffMs, Rest } from './rest';

/** The events that follow these would otherwise race with the first snapshot. */
const JOINING: (keyof Api)[] = ['joinSphere', 'acceptInvite', 'addFriend', 'openDirectChannel'];
const MAX_WAITING_EVENTS = 20_000;
/** A larger sphere's members may not fit into one relayed reply. */
const MAX_MEMBERS_AT_ONCE = 5000;
const MAX_MEMBERS = 100_000;
const MEMBERS_PER_PAGE = 1000;

/** Whether one of a host's cursors is later than another, in the same history. */
function isAfter(cursor = '', other: string): boolean {
  const [[epoch, seq], [otherEpoch, otherSeq]] = [cursor.split('-'), other.split('-')];
  return epoch === otherEpoch && Number(seq) > Number(otherSeq);
}

/** A host, reached through the user's home. Its state and its IDs are its own, and mean nothing elsewhere. */
export class ExternalClient extends InstanceClient {
  /** Why there is no fresh snapshot, for as long as there is none. */
  problem: unknown;
  /** That of the snapshot. Missing until there is one that events can follow. */
  private cursor: string | undefined;
  /** Set while a snapshot is on its way. */
  private loading: { events: ServerPayload[]; timer?: ReturnType<typeof setTimeout> } | undefined;
  private waiting: { resolve: (snapshot: Snapshot) => void; reject: (error: unknown) => void }[] =
    [];

  constructor(
    readonly home: Client,
    readonly host: string,
  ) {
    super(`${home.url}${PREFIX}/external/${encodeURIComponent(host)}`, home.options, home);
    home.on('payload', (payload) => this.hear(payload));
    home.on('status', (status) => (status === 'closed' ? this.drop() : this.updateStatus()));
    this.on('SPHERE_JOIN', ({ id }) => this.fillMembers([id]));
    if (this.visit) this.refresh();
  }

  get token(): string | undefined {
    return this.home.token;
  }

  get options(): ClientOptions {
    return this.home.options;
  }

  /** While the home is connected and the user visits this host. */
  get visit(): Visit | undefined {
    return this.home.status === 'closed'
      ? undefined
      : this.home.state?.visits?.find(({ instance }) => instance === this.host);
  }

  /** Connects the home if need be, and makes the user a visitor. */
  async connect(): Promise<Snapshot> {
    if (this.home.status === 'closed') await this.home.connect();
    if (!this.visit) await this.home.api.startVisit({ host: this.host });
    if (this.state && this.cursor) return this.state;
    const snapshot = new Promise<Snapshot>((resolve, reject) =>
      this.waiting.push({ resolve, reject }),
    );
    if (this.visit && !this.loading) this.refresh();
    return snapshot;
  }

  /** A visitor hears the presence of all their spheres in any case. */
  subscribe(): Promise<void> {
    return Promise.resolve();
  }

  protected override get filesUrl(): string {
    return `${super.filesUrl}/external/${encodeURIComponent(this.host)}`;
  }

  protected override async call(
    name: keyof Api,
    input: Input,
    sending?: Sending,
  ): Promise<unknown> {
    if (JOINING.includes(name) && this.home.status === 'open') await this.connect();
    return super.call(name, input, sending);
  }

  protected override async storeIn(whole: KeyStore): Promise<KeyStore> {
    const { storeOfHost } = await import('./encryption/host-store');
    const visit =
      this.visit ?? (await this.home.api.findInstance({ body: { address: this.host } }));
    return storeOfHost(whole, { ...visit, instance: this.host });
  }

  protected override async fetchMembers(sphere: Id): Promise<Member[]> {
    const count = this.state?.spheres.find(({ id }) => id === sphere)?.member_count ?? 0;
    if (count <= MAX_MEMBERS_AT_ONCE) return super.fetchMembers(sphere);
    const members: Member[] = [];
    // The bound is for a host that never stops.
    while (members.length < MAX_MEMBERS) {
      const page = await this.api.getMembers({
        sphere,
        after: members.at(-1)?.user.id,
        limit: MEMBERS_PER_PAGE,
      });
      members.push(...page);
      if (page.length < MEMBERS_PER_PAGE) break;
    }
    return members;
  }

  private hear(payload: ServerPayload): void {
    const isOurs =
      (payload.op === 'EXTERNAL' || payload.op === 'VISIT_UPDATE') &&
      payload.d.instance === this.host;
    if (payload.op !== 'AUTHENTICATED' && !isOurs) return;
    const event = payload.op === 'EXTERNAL' ? (payload.d.payload as ServerPayload) : undefined;
    if (!this.visit) {
      if (this.status !== 'closed') this.drop();
    } else if (payload.op === 'AUTHENTICATED' || event?.op === 'RESYNC') {
      if (this.cursor) this.take({ op: 'RESYNC' });
      this.refresh();
    } else if (event && this.loading) {
      if (this.loading.events.push(event) > MAX_WAITING_EVENTS) this.refresh();
    } else if (!this.cursor) {
      // They have just arrived, or the host is back, or it will have them again.
      if (this.visit.status === 'ONLINE') this.refresh();
    } else if (event) this.follow(event, this.cursor);
    this.updateStatus();
  }

  /** Typing is never in a snapshot, and has the cursor of the event before it. */
  private follow(event: ServerPayload, cursor: string): void {
    if (!event.op.startsWith('TYPING_') && !isAfter(event.s, cursor)) return;
    try {
      this.take(event);
    } catch (error) {
      // A host can spoil its own state, and must not end the program with that.
      console.error(error);
    }
  }

  private refresh(attempt = 0): void {
    clearTimeout(this.loading?.timer);
    const loading: typeof this.loading = { events: [] };
    [this.loading, this.cursor] = [loading, undefined];
    this.updateStatus();
    // Tried once, as the pauses here end with the connection and with the host's return.
    this.call('getSnapshot', {}, { rest: new Rest(0, 1) }).then(
      (dated) => this.loading === loading && this.begin(dated as DatedSnapshot, loading.events),
      (error: unknown) => {
        if (this.loading !== loading) return;
        this.problem = error;
        const isRefusal =
          error instanceof EludrisError && [401, 403, 404, 421].includes(error.status);
        if (isRefusal) this.loading = this.state = undefined;
        else loading.timer = setTimeout(() => this.refresh(attempt + 1), backoffMs(attempt));
        for (const { reject } of this.waiting.splice(0)) reject(error);
        this.inOrder(() => this.emit('status', (this.status = this.statusNow())));
      },
    );
  }

  private begin({ snapshot, s }: DatedSnapshot, events: ServerPayload[]): void {
    [this.loading, this.problem, this.cursor] = [undefined, undefined, s];
    const waiting = this.waiting.splice(0);
    this.take({ op: 'AUTHENTICATED', d: snapshot, s }, () => {
      const filled = this.fillMembers(snapshot.spheres.map(({ id }) => id));
      for (const { resolve } of waiting) void filled.then(() => resolve(snapshot));
    });
    for (const event of events) this.follow(event, s);
    this.updateStatus();
  }

  /** A host lists no member but the user. Should this fail, `loadMembers` can be called again. */
  private async fillMembers(sphereIds: Id[]): Promise<void> {
    for (const id of this.home.options.lazyMembers ? [] : sphereIds)
      await this.loadMembers(id).catch(() => undefined);
  }

  private drop(): void {
    clearTimeout(this.loading?.timer);
    this.loading = this.cursor = this.problem = undefined;
    for (const { reject } of this.waiting.splice(0))
      reject(new EludrisError(403, { message: `You are not visiting ${this.host}` }));
    this.inOrder(() => void (this.state = undefined));
    this.updateStatus();
  }

  private statusNow(): GatewayStatus {
    const { visit, home, state, cursor } = this;
    if (!visit) return 'closed';
    if (!state) return 'connecting';
    return cursor && visit.status === 'ONLINE' && home.status === 'open' ? 'open' : 'reconnecting';
  }

  private updateStatus(): void {
    this.inOrder(() => {
      if (this.status !== this.statusNow()) this.emit('status', (this.status = this.statusNow()));
    });
  }
}

import { admits } from '@eludris/chat';
import type { Audience, GatewayEvent, Id, LoggedEvent } from '@eludris/todel';
import { Encoded } from '../formats';

type Positions = Extract<GatewayEvent, { op: 'SPHERE_CHANNEL_POSITIONS' }>;

/** An event as the gateway keeps it: its audience, and its payload ready to send. */
export class Delivery {
  readonly seq: number;
  readonly at: number;
  readonly op: GatewayEvent['op'];
  readonly audience: Audience;
  /** The topics that its audience is found under. */
  readonly topics: Id[];
  /** The bytes that keeping it takes. */
  readonly size: number;
  private readonly encoded: Encoded;
  /** Copies for members who see different channels. They last only while it is being sent. */
  private variants: { whole: Positions; bySight: Map<string, Encoded | undefined> } | undefined;

  constructor({ seq, at, payload, ...audience }: LoggedEvent, cursor: string) {
    const { to, viewers } = audience;
    this.seq = seq;
    this.at = at;
    this.op = payload.op;
    this.audience = audience;
    this.topics = viewers ? [viewers.sphere_id] : to;
    this.encoded = new Encoded({ ...payload, s: cursor });
    this.size =
      this.encoded.json.length +
      (audience.toAs ? 0 : 8 * to.length) +
      (viewers ? JSON.stringify(viewers).length : 0);
  }

  /** What someone gets who listens to one of its topics, given all that they listen to. */
  encodedFor(topics: ReadonlySet<Id>): Encoded | undefined {
    const { viewers } = this.audience;
    if (!viewers) return this.encoded;
    if ('sights' in viewers)
      return this.positionsFor(
        viewers.sights.map((sight) => admits(sight, topics)),
        viewers.sightOf,
      );
    const { sight, unless } = viewers;
    return admits(sight, topics) && !(unless && admits(unless, topics)) ? this.encoded : undefined;
  }

  private positionsFor(sees: boolean[], sightOf: number[]): Encoded | undefined {
    if (!this.variants) setImmediate(() => (this.variants = undefined));
    const { whole, bySight } = (this.variants ??= {
      whole: this.encoded.payload as Positions,
      bySight: new Map<string, Encoded | undefined>(),
    });
    const key = sees.map(Number).join('');
    if (bySight.has(key)) return bySight.get(key);
    const positions = whole.d.positions.filter((_, at) => sees[sightOf[at] ?? -1]);
    const variant =
      positions.length === 0 ? undefined : new Encoded({ ...whole, d: { ...whole.d, positions } });
    bySight.set(key, variant);
    return variant;
  }
}

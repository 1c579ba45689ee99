import Type, { type Static } from 'typebox';
import { payload, RateLimitWarning, signal, type CloseCause } from '../gateway';
import type { Id } from '../ids';
import { RateLimit } from '../rate-limits';
import { Conversation } from './channels';
import { Relationship, Unread, UserSettings } from './community';
import type { GatewayEvent } from './events';
import { Handle, Visit } from './federation';
import { InstanceInfo } from './instance';
import { ChosenLevel } from './notifications';
import { IdSchema } from './schema';
import { Sphere } from './spheres';
import { MAX_SUBSCRIBED_SPHERES } from './subscription';
import { User } from './users';
import { VoiceState } from './voice';

/** All that a user can see at one moment, but for messages. Later events keep it current. */
export const Snapshot = Type.Object(
  {
    user: User,
    spheres: Type.Array(Sphere),
    conversations: Type.Array(Conversation),
    relationships: Type.Array(Relationship),
    unreads: Type.Array(Unread),
    settings: UserSettings,
    notification_levels: Type.Optional(Type.Array(ChosenLevel)),
    voice_states: Type.Optional(Type.Array(VoiceState)),
    visits: Type.Optional(Type.Array(Visit)),
    blocked_handles: Type.Optional(Type.Array(Handle)),
  },
  { title: 'Snapshot' },
);
export type Snapshot = Static<typeof Snapshot>;

export const DatedSnapshot = Type.Object(
  {
    snapshot: Snapshot,
    s: Type.String({ description: 'The cursor of the last event that it holds.' }),
  },
  { title: 'DatedSnapshot' },
);
export type DatedSnapshot = Static<typeof DatedSnapshot>;

const Echo = Type.Optional(Type.Unknown({ description: "A PING's `d` comes back in its PONG." }));

const Subscription = Type.Object({
  sphere_ids: Type.Array(IdSchema, {
    description: `With \`presence=subscribed\`, the spheres whose presence is heard. The first ${MAX_SUBSCRIBED_SPHERES} count.`,
  }),
});

/** What the gateway says about the connection itself. */
export const ControlPayload = Type.Union([
  payload(
    'HELLO',
    Type.Object({
      heartbeat_interval: Type.Integer({ description: 'Milliseconds between PINGs.' }),
      instance_info: InstanceInfo,
      rate_limit: RateLimit,
    }),
  ),
  Type.Object({ op: Type.Literal('PONG'), d: Echo }),
  RateLimitWarning,
  payload('AUTHENTICATED', Snapshot),
  signal('RESUMED'),
  signal('RESYNC'),
  payload('SUBSCRIBED', Subscription),
]);
export type ControlPayload = Static<typeof ControlPayload>;

/** `s` is the cursor to resume from. */
export type ServerPayload = (ControlPayload | GatewayEvent) & { s?: string };

export const ClientPayload = Type.Union([
  Type.Object({ op: Type.Literal('PING'), d: Echo }),
  payload('AUTHENTICATE', Type.String({ description: 'A session token.' })),
  payload('RESUME', Type.Object({ token: Type.String(), s: Type.Optional(Type.Unknown()) })),
  payload('SUBSCRIBE', Subscription),
  payload(
    'ATTENTION',
    Type.Object({
      looking: Type.Boolean({
        description:
          'A connection starts with true. A user gets no push while any of theirs has that.',
      }),
    }),
  ),
]);
export type ClientPayload = Static<typeof ClientPayload>;

export const CLOSE_REASONS: Record<CloseCause, string> = {
  dead: 'Client connection dead',
  rateLimited: 'Client got ratelimited',
  invalidCredentials: 'Invalid credentials',
  serverError: 'Server Error',
};

/** Close reasons besides those that the protocol has. */
export const TOO_MANY_CONNECTIONS = 'Too many connections';
export const NOT_AUTHENTICATED = 'Not authenticated in time';

/** Who holds a permission: the first rule for a member's own ID or one of their roles decides. */
export interface Ruling {
  rules: [id: Id, holds: boolean][];
  otherwise: boolean;
}

/** Some of a sphere's members, named by rule, so that an event's size does not depend on theirs. */
export type Viewers = { sphere_id: Id } & (
  | { sight: Ruling; unless?: Ruling }
  /** For SPHERE_CHANNEL_POSITIONS, of which each gets their part: position n is for `sights[sightOf[n]]`. */
  | { sights: Ruling[]; sightOf: number[] }
);

/**
 * Who hears an event. A connection listens to the IDs of its session and its user, and of the
 * user's spheres, roles, conversations and hosts. All IDs come from one counter, so kinds cannot clash.
 */
export interface Audience {
  to: Id[];
  /** In place of `to`, which is then empty. */
  viewers?: Viewers;
  /** In place of a long `to` that is repeated: that of the event so many places earlier in the same turn. */
  toAs?: number;
  /** A user who is left out. */
  except?: Id;
  /**
   * IDs that the audience starts or stops listening to. With either, `to` must be exactly the
   * users for whom that is a change, so that a resume can also follow it backwards.
   */
  grant?: Id[];
  revoke?: Id[];
}

/** An event as it is recorded. `seq` counts all of an instance's events, without gaps. */
export interface LoggedEvent extends Audience {
  seq: number;
  at: number;
  payload: GatewayEvent;
}

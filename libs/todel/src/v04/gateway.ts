import Type, { type Static } from 'typebox';
import { payload, RateLimitWarning, signal, type CloseCause } from '../gateway';
import type { Id } from '../ids';
import { RateLimit } from '../rate-limits';
import { Conversation } from './channels';
import { Relationship, Unread, UserSettings } from './community';
import type { GatewayEvent } from './events';
import { InstanceInfo } from './instance';
import { Sphere } from './spheres';
import { User } from './users';

/** All that a user can see at one moment, but for messages. Later events keep it current. */
export const Snapshot = Type.Object(
  {
    user: User,
    spheres: Type.Array(Sphere),
    conversations: Type.Array(Conversation),
    relationships: Type.Array(Relationship),
    unreads: Type.Array(Unread),
    settings: UserSettings,
  },
  { title: 'Snapshot' },
);
export type Snapshot = Static<typeof Snapshot>;

const Echo = Type.Optional(Type.Unknown({ description: "A PING's `d` comes back in its PONG." }));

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
]);
export type ControlPayload = Static<typeof ControlPayload>;

/** `s` is the cursor to resume from. */
export type ServerPayload = (ControlPayload | GatewayEvent) & { s?: string };

export const ClientPayload = Type.Union([
  Type.Object({ op: Type.Literal('PING'), d: Echo }),
  payload('AUTHENTICATE', Type.String({ description: 'A session token.' })),
  payload('RESUME', Type.Object({ token: Type.String(), s: Type.Optional(Type.Unknown()) })),
]);
export type ClientPayload = Static<typeof ClientPayload>;

export const CLOSE_REASONS: Record<CloseCause, string> = {
  dead: 'Client connection dead',
  rateLimited: 'Client got ratelimited',
  invalidCredentials: 'Invalid credentials',
  serverError: 'Server Error',
};

/**
 * Who hears an event. A connection listens to the IDs of its session, its user, and the spheres
 * and channels that the user may see. All IDs come from one counter, so kinds cannot clash.
 */
export interface Audience {
  to: Id[];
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

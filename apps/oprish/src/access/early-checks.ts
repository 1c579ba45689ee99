/** The checks for the most frequent writes, which are made before the turn and only confirmed in it. */
import {
  accessInSphere,
  audienceOf,
  closersOf,
  conversationPermissions,
  findAccount,
  findMember,
  findSphereWithRoles,
  isLive,
  loadChannel,
  loadPublicUsers,
  publicUser,
  standingOf,
  type ChannelAccess,
  type Identity,
  type SphereWithRoles,
} from '@eludris/chat';
import {
  lastEvent,
  membersOf,
  type Attempt,
  type Premise,
  type Queries,
  type RowOf,
} from '@eludris/db';
import {
  DEFAULT_PERMISSIONS,
  hasPermission,
  notFound,
  peopleIn,
  SYSTEM_USER_ID,
  unauthorized,
  type Audience,
  type Channel,
  type Id,
  type Permission,
  type PermissionMember,
  type User,
} from '@eludris/todel';
import { LRUCache } from 'lru-cache';
import { loadLock, scopeOf, type Lock } from './chain-survey';
import { inChannel } from './channel-guards';
import { isEncrypted, requireUnencrypted } from './encryption-rules';
import type { PathValues } from './guarded-route';
import { findWebhook, requireCreatorInGoodStanding } from './owner-guards';

const KEEP_MS = 60_000;
const KEEP_CHARACTERS = 8_000_000;

/** A channel, with what is the same for all who use it. */
interface Place {
  row: RowOf<'channels'>;
  sphere: SphereWithRoles | undefined;
  shown: Channel;
  audience: Audience;
  closedBy: Id[];
}

/** A session in a sphere or a conversation. */
interface Seat {
  user: User;
  member: PermissionMember | undefined;
  /** In a conversation. */
  permissions: number;
}

type Fact<Value> = Value & { premise: Premise };

/** Leave to act in a channel, for as long as its premises hold. */
export interface Clearance extends ChannelAccess {
  author: User;
  /** Who answers for it: the author, a bot's owner, or a webhook's creator. */
  personId: Id;
  shownChannel: Channel;
  audience: Audience;
  /** In a DM, those who have closed it. */
  closedBy: Id[];
  /** For sending into an encrypted place. */
  lock?: Lock;
  premises: Premise[];
}

export interface Checking {
  db: Queries;
  attempt: Attempt;
  memory: CheckMemory;
}

export interface EarlyGuard<Access extends Clearance> {
  /** For the API documents. */
  needs: string;
  check(checking: Checking, caller: Identity | undefined, path: PathValues): Promise<Access>;
}

/** What recent checks have read. It can be out of date, which the turn then finds out. */
export class CheckMemory {
  private readonly facts = new LRUCache<string, Fact<object>>({
    maxSize: KEEP_CHARACTERS,
    sizeCalculation: (fact) => JSON.stringify(fact).length,
    ttl: KEEP_MS,
  });

  async recall<Value extends object>(
    { db, attempt }: Checking,
    key: string,
    load: () => Promise<(Value & { subjects: Id[] }) | undefined>,
  ): Promise<Fact<Value> | undefined> {
    const known = attempt === 'first' && this.facts.get(key);
    if (known) return known as Fact<Value>;
    const seq = await lastEvent(db);
    const value = await load();
    const fact = value && { ...value, premise: { subjects: value.subjects, seq } };
    this.facts.set(key, attempt === 'last' ? undefined : fact);
    return fact;
  }
}

const placeOf = (checking: Checking, id: Id) =>
  checking.memory.recall<Place>(checking, `${id}`, async () => {
    const { db } = checking;
    const row = await db.selectFrom('channels').selectAll().where('id', '=', id).executeTakeFirst();
    if (!row) return undefined;
    const [sphere, shown] = [
      await findSphereWithRoles(db, row.sphere_id),
      await loadChannel(db, row),
    ];
    // A block by a bot's owner covers the bot.
    const subjects =
      'owner' in shown
        ? [id, ...peopleIn(shown).flatMap((user) => [user.id, user.owner_id ?? user.id])]
        : [shown.sphere_id];
    const closedBy = row.type === 'DIRECT' ? await closersOf(db, id) : [];
    return { row, sphere, shown, audience: audienceOf(row, sphere), closedBy, subjects };
  });

/** A role that is deleted stays in a seat, where it does no harm: the place no longer has it. */
const seatOf = (checking: Checking, caller: Identity, { row, sphere, premise }: Fact<Place>) =>
  checking.memory.recall<Seat>(
    checking,
    `${caller.sessionId} ${row.sphere_id ?? row.id}`,
    async () => {
      const { db } = checking;
      const { userId, sessionId } = caller;
      const account = (await isLive(db, caller)) && (await findAccount(db, 'id', userId));
      if (!account) throw unauthorized();
      const isConversation = row.sphere_id === null;
      return {
        user: publicUser(account),
        member: sphere && (await findMember(db, sphere.id, userId)),
        permissions: isConversation ? await conversationPermissions(db, row, userId) : 0,
        subjects: [sessionId, userId, ...(isConversation ? premise.subjects : [])],
      };
    },
  );

async function clearanceFor(
  checking: Checking,
  caller: Identity,
  channelId: Id,
): Promise<Clearance | undefined> {
  const place = await placeOf(checking, channelId);
  const seat = place && (await seatOf(checking, caller, place));
  if (!seat) return undefined;
  const { row: channel, sphere } = place;
  const access = sphere
    ? accessInSphere(standingOf(sphere, seat.member), channel)
    : { channel, inSphere: undefined, isMember: true, permissions: seat.permissions };
  return (
    access && {
      ...access,
      author: seat.user,
      personId: seat.user.owner_id ?? seat.user.id,
      shownChannel: place.shown,
      audience: place.audience,
      closedBy: place.closedBy,
      premises: [place.premise, seat.premise],
    }
  );
}

async function withLock(checking: Checking, clearance: Clearance): Promise<Clearance> {
  const scope = scopeOf(clearance.channel, clearance.inSphere?.sphere);
  const { id } = scope.sphere ?? scope.channel;
  const lock = await checking.memory.recall<Lock>(
    checking,
    `lock ${scope.channel.id}`,
    async () => {
      // The place may have come from memory, and the lock is kept under a premise of its own.
      const place = await placeOf(
        { ...checking, attempt: checking.attempt === 'last' ? 'last' : 'again' },
        clearance.channel.id,
      );
      const fresh = place && scopeOf(place.row, place.sphere);
      if (fresh?.channel.id !== scope.channel.id) return undefined;
      return { ...(await loadLock(checking.db, fresh)), subjects: [id, membersOf(id)] };
    },
  );
  return lock ? { ...clearance, lock, premises: [...clearance.premises, lock.premise] } : clearance;
}

/** Like `inChannel`, which also words its refusals. */
export const clearedFor = (permission: Permission): EarlyGuard<Clearance> => ({
  needs: permission,
  async check(checking, caller, path) {
    if (!caller) throw unauthorized();
    const clearance = await clearanceFor(checking, caller, Number(path.channelId));
    if (clearance && hasPermission(clearance.permissions, permission))
      return permission === 'SendMessage' && isEncrypted(clearance)
        ? withLock(checking, clearance)
        : clearance;
    await inChannel(permission).check(checking.db, caller.userId, path);
    // They have been let in this very moment, or were refused from memory.
    return this.check(
      { ...checking, attempt: checking.attempt === 'last' ? 'last' : 'again' },
      caller,
      path,
    );
  },
});

export interface WebhookClearance extends Clearance {
  webhook: RowOf<'webhooks'>;
}

export const holdsWebhookToken: EarlyGuard<WebhookClearance> = {
  needs: '',
  async check(checking, _caller, path) {
    const { db } = checking;
    const seq = await lastEvent(db);
    const webhook = await findWebhook(db, path);
    const place = await placeOf(checking, webhook.channel_id);
    const author = (await loadPublicUsers(db, [SYSTEM_USER_ID])).get(SYSTEM_USER_ID);
    if (!place?.sphere || !author) throw notFound();
    requireUnencrypted(place.sphere, 'A webhook');
    const creators = await requireCreatorInGoodStanding(db, webhook, place.sphere);
    return {
      webhook,
      channel: place.row,
      inSphere: undefined,
      isMember: true,
      permissions: DEFAULT_PERMISSIONS,
      author,
      personId: creators.at(-1) ?? SYSTEM_USER_ID,
      shownChannel: place.shown,
      audience: place.audience,
      closedBy: [],
      premises: [place.premise, { subjects: [place.sphere.id, ...creators], seq }],
    };
  },
};

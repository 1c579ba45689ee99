/** Who may be in a call, what they may do there, and who may change that. */
import {
  channelAccess,
  closersOf,
  conversationPermissions,
  findSphereWithRoles,
  isLive,
  loadMembers,
  permissionsInChannel,
  standingIn,
  standingOf,
  type ChannelAccess,
  type Identity,
  type Seat,
  type SphereWithRoles,
} from '@eludris/chat';
import { toFlag, type Queries, type RowOf } from '@eludris/db';
import {
  hasPermission,
  invalid,
  notFound,
  unauthorized,
  type Id,
  type MemberVoiceEdit,
} from '@eludris/todel';
import { inChannel } from './channel-guards';
import type { Guard } from './guarded-route';
import { requireOutranks, requirePermission } from './rules';
import type { MemberAccess } from './sphere-guards';

export type VoiceRights = Pick<Seat, 'mute' | 'deaf' | 'suppress' | 'suppress_video'>;

export interface CallRights {
  /** Only of those who may stay. */
  byUser: Map<Id, VoiceRights>;
  /** Until one of these is revised, the rights hold. */
  subjects: Id[];
}

const rightsFrom = (permissions: number, mute = false, deaf = false): VoiceRights | undefined =>
  hasPermission(permissions, 'Connect')
    ? {
        mute: toFlag(mute),
        deaf: toFlag(deaf),
        suppress: toFlag(!hasPermission(permissions, 'Speak')),
        suppress_video: toFlag(!hasPermission(permissions, 'Video')),
      }
    : undefined;

type Verdicts = [userId: Id, rights: VoiceRights | undefined][];

/** A member's bots share their mute. */
async function verdictsInSphere(
  db: Queries,
  sphere: SphereWithRoles,
  channel: RowOf<'channels'>,
  userIds: Id[],
): Promise<Verdicts> {
  const members = await loadMembers(db, [sphere.id], { userIds: [-1, ...userIds] });
  const sanctions = await db
    .selectFrom('voice_sanctions')
    .selectAll()
    .where('sphere_id', '=', sphere.id)
    .where('user_id', 'in', [
      -1,
      ...members.flatMap(({ user }) => [user.id, user.owner_id ?? user.id]),
    ])
    .where('user_id', '!=', sphere.owner_id)
    .execute();
  return members.map((member) => {
    const { id, owner_id } = member.user;
    const own = sanctions.filter(({ user_id }) => user_id === id || user_id === owner_id);
    const permissions = permissionsInChannel(standingOf(sphere, member), channel);
    return [
      id,
      rightsFrom(
        permissions,
        own.some(({ mute }) => mute),
        own.some(({ deaf }) => deaf),
      ),
    ];
  });
}

async function verdictsInConversation(
  db: Queries,
  channel: RowOf<'channels'>,
  userIds: Id[],
): Promise<Verdicts> {
  const closers = await closersOf(db, channel.id);
  const verdicts: Verdicts = [];
  for (const id of userIds.filter((each) => !closers.includes(each)))
    verdicts.push([id, rightsFrom(await conversationPermissions(db, channel, id))]);
  return verdicts;
}

/** Either side of a DM, or a bot's owner, can end its call with a block. */
async function partiesTo(db: Queries, channelId: Id): Promise<Id[]> {
  const rows = await db
    .selectFrom('participants')
    .innerJoin('users', 'users.id', 'participants.user_id')
    .select(['id', 'bot_owner_id'])
    .where('channel_id', '=', channelId)
    .execute();
  return rows.flatMap(({ id, bot_owner_id }) => [id, bot_owner_id ?? id]);
}

export async function rightsInCall(
  db: Queries,
  channelId: Id,
  people: Pick<Seat, 'user_id' | 'session_id'>[],
): Promise<CallRights> {
  const channel = await db
    .selectFrom('channels')
    .selectAll()
    .where('id', '=', channelId)
    .executeTakeFirst();
  if (!channel) return { byUser: new Map(), subjects: [] };
  const sessionIds = people.map(({ session_id }) => session_id);
  const live = await db
    .selectFrom('sessions')
    .select('user_id')
    .where('id', 'in', [-1, ...sessionIds])
    .execute();
  const userIds = live.map(({ user_id }) => user_id);
  const sphere = await findSphereWithRoles(db, channel.sphere_id);
  const verdicts = await (sphere
    ? verdictsInSphere(db, sphere, channel, userIds)
    : verdictsInConversation(db, channel, userIds));
  return {
    byUser: new Map(verdicts.flatMap(([id, rights]) => (rights ? [[id, rights]] : []))),
    subjects: [
      channelId,
      ...sessionIds,
      ...userIds,
      ...(sphere ? [sphere.id] : await partiesTo(db, channelId)),
    ],
  };
}

export const mayJoinCall: Guard<ChannelAccess> = {
  needs: 'Connect',
  async check(db, userId, path) {
    const access = await inChannel('Connect').check(db, userId, path);
    if (access.channel.type === 'TEXT')
      throw invalid('channel', 'Calls are for voice channels, DMs and groups');
    return access;
  },
};

/** `mayJoinCall` again, in the turn that gives out the seat. */
export async function confirmMayJoin(
  db: Queries,
  caller: Identity,
  channelId: Id,
): Promise<ChannelAccess> {
  if (!(await isLive(db, caller))) throw unauthorized();
  return mayJoinCall.check(db, caller.userId, { channelId });
}

async function requireMayMoveTo(db: Queries, access: MemberAccess, channelId: Id): Promise<void> {
  const own = await channelAccess(db, channelId, access.member.user.id);
  if (own?.channel.sphere_id !== access.sphere.id || own.channel.type !== 'VOICE')
    throw invalid('channel_id', 'This sphere has no such voice channel');
  requirePermission(own, 'MoveMembers');
  if (
    !hasPermission(
      (await channelAccess(db, channelId, access.user.id))?.permissions ?? 0,
      'Connect',
    )
  )
    throw invalid('channel_id', 'They lack the Connect permission there');
}

/**
 * The permissions that count are those in the member's call, or else the sphere's. Gives their
 * seat, if that is in a channel of this sphere which the moderator sees.
 */
export async function requireMayModerateVoice(
  db: Queries,
  access: MemberAccess,
  { mute, deaf, channel_id }: MemberVoiceEdit,
  seat: Seat | undefined,
): Promise<Seat | undefined> {
  const inCall =
    seat?.sphere_id === access.sphere.id
      ? await channelAccess(db, seat.channel_id, access.member.user.id)
      : undefined;
  const holder = inCall ?? access;
  requirePermission(holder, 'MuteMembers', 'DeafenMembers', 'MoveMembers');
  if (mute !== undefined) requirePermission(holder, 'MuteMembers');
  if (deaf !== undefined) requirePermission(holder, 'DeafenMembers');
  if (channel_id !== undefined) requirePermission(holder, 'MoveMembers');
  const theirs = access.target && (await standingIn(db, access.sphere.id, access.user.id));
  if (!theirs) throw notFound();
  requireOutranks(access, theirs);
  if (typeof channel_id === 'number') await requireMayMoveTo(db, access, channel_id);
  return inCall && seat;
}

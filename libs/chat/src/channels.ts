import type { Queries, RowOf } from '@eludris/db';
import {
  DELETED_USER_ID,
  type Channel,
  type Conversation,
  type Id,
  type Override,
  type SphereChannel,
  type User,
} from '@eludris/todel';
import { groupBy } from './group-by';
import { IS_ONLINE, PROFILE_COLUMNS, publicUser } from './users';

type ChannelRow = RowOf<'channels'>;

export const sphereIdOf = ({ id, type, sphere_id }: ChannelRow): Id | null =>
  type === 'FORUM' ? id : sphere_id;

/** The channel that holds a sphere's posts and comments. */
export const forumOf = (sphereId: Id): ChannelRow => ({
  ...{ id: sphereId, type: 'FORUM', name: '', position: 0, slow_mode: 0, last_message_id: 0 },
  ...{
    sphere_id: null,
    category_id: null,
    topic: null,
    overrides: null,
    owner_id: null,
    icon: null,
    encrypted: 0,
  },
});

export const presentSphereChannel = (row: ChannelRow): SphereChannel => ({
  type: row.type === 'VOICE' ? 'VOICE' : 'TEXT',
  id: row.id,
  sphere_id: sphereIdOf(row) ?? 0,
  name: row.name,
  topic: row.topic ?? undefined,
  position: row.position,
  category_id: row.category_id ?? 0,
  overrides: row.overrides === null ? undefined : (JSON.parse(row.overrides) as Override[]),
  slow_mode: row.slow_mode || undefined,
  own_keys: row.encrypted === 1 || undefined,
});

/** The other side of a DM after their account has been erased. */
const NOBODY: User = {
  id: DELETED_USER_ID,
  username: 'deleted-user',
  social_credit: 0,
  status: { type: 'OFFLINE' },
  badges: 0,
  permissions: 0,
};

export async function loadConversations(db: Queries, rows: ChannelRow[]): Promise<Conversation[]> {
  if (rows.length === 0) return [];
  const participantsOf = groupBy(
    await db
      .selectFrom('participants')
      .innerJoin('users', 'users.id', 'participants.user_id')
      .select(['channel_id', ...PROFILE_COLUMNS, IS_ONLINE])
      .where(
        'channel_id',
        'in',
        rows.map(({ id }) => id),
      )
      .orderBy('join_id')
      .execute(),
    (participant) => participant.channel_id,
  );
  return rows.map(({ type, id, owner_id, name, icon, topic, ...row }) => {
    const encrypted = row.encrypted === 1 || undefined;
    const members = participantsOf(id).map(publicUser);
    const owner = members.find((user) => user.id === owner_id) ?? NOBODY;
    return type === 'DIRECT'
      ? { type, id, owner, recipient: members.find((user) => user !== owner) ?? NOBODY, encrypted }
      : {
          type: 'GROUP',
          id,
          owner,
          name,
          members,
          icon: icon ?? undefined,
          topic: topic ?? undefined,
          encrypted,
        };
  });
}

export async function loadConversation(db: Queries, row: ChannelRow): Promise<Conversation> {
  const [conversation] = await loadConversations(db, [row]);
  if (!conversation) throw new Error(`Channel ${row.id} did not load`);
  return conversation;
}

export const loadChannel = async (db: Queries, row: ChannelRow): Promise<Channel> =>
  row.sphere_id === null ? loadConversation(db, row) : presentSphereChannel(row);

/** Those that they have not closed. */
export const conversationsOf = (db: Queries, userId: Id): Promise<ChannelRow[]> =>
  db
    .selectFrom('participants')
    .innerJoin('channels', 'channels.id', 'participants.channel_id')
    .selectAll('channels')
    .where('user_id', '=', userId)
    .where('closed', '=', 0)
    .orderBy('join_id')
    .execute();

export async function closersOf(db: Queries, channelId: Id): Promise<Id[]> {
  const rows = await db
    .selectFrom('participants')
    .select('user_id')
    .where('channel_id', '=', channelId)
    .where('closed', '=', 1)
    .execute();
  return rows.map(({ user_id }) => user_id);
}

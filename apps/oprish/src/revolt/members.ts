import { personBehind } from '@eludris/chat';
import { copyFile } from '@eludris/files';
import {
  memberKeyOf,
  memberOf,
  readFileId,
  requireId,
  rolesOf,
  userOf,
  type Facts,
} from '@eludris/revolt';
import { invalid, Maybe, notFound, type Ban, type Id, type Member } from '@eludris/todel';
import Type, { type Static } from 'typebox';
import { requireFile } from '../files/fields';
import { bridged, renamed, type Bridge } from './bridge';
import { edited, hasChanges, MaybeFlag, MaybeText, Removals, Texts } from './fields';
import { pagesOf, withUsers } from './long-lists';
import { sphereIn } from './servers';

const MEMBER = '/servers/:sphere/members/:user';
const PAGE = { members: 500, bans: 200 };
const MAX_MATCHES = 10;

const MemberEdit = Type.Object({
  nickname: MaybeText,
  avatar: MaybeText,
  roles: Maybe(Texts(100)),
  timeout: MaybeText,
  can_publish: MaybeFlag,
  can_receive: MaybeFlag,
  voice_channel: MaybeText,
  remove: Removals,
});

const withUser = (facts: Facts, member: Member): [object, object] => [
  memberOf(facts, member),
  userOf(facts, member.user),
];

async function* membersWhere(
  bridge: Bridge,
  isWanted: (member: Member) => boolean,
): AsyncGenerator<Member[]> {
  for await (const page of pagesOf<Member>(bridge, 'getMembers', PAGE.members))
    yield page.filter(isWanted);
}

/** Revolt has one tag for both kinds of avatar, and we have two buckets. */
async function asMemberAvatar(
  { context: { database, files }, userId }: Bridge,
  text: string,
): Promise<Id> {
  const { id } = readFileId(text);
  const file = await files.find(`${id}`);
  if (file?.bucket === 'member-avatars') return id;
  return database.transact(async (work) => {
    await requireFile(work.db, userId, 'avatar', id, 'avatars');
    if (!file) throw notFound();
    const uploaderId = await personBehind(work.db, userId);
    return (await copyFile(work, file, { bucket: 'member-avatars', uploaderId })).id;
  });
}

function secondsUntil(time: string): number {
  const seconds = Math.ceil((Date.parse(time) - Date.now()) / 1000);
  if (Number.isNaN(seconds)) throw invalid('timeout', 'timeout must be a time in ISO 8601');
  return Math.max(0, seconds);
}

/** Each part is a change of its own here. The first refusal stops the rest. */
async function editMember(bridge: Bridge, wanted: Static<typeof MemberEdit>): Promise<void> {
  const removes = (name: string) => wanted.remove?.includes(name);
  const roles = wanted.roles?.map(requireId) ?? (removes('Roles') ? [] : undefined);
  const seconds = wanted.timeout
    ? secondsUntil(wanted.timeout)
    : removes('Timeout')
      ? 0
      : undefined;
  const barred = (may: boolean | null | undefined, name: string) =>
    typeof may === 'boolean' ? !may : removes(name) ? false : undefined;
  const voice = {
    mute: barred(wanted.can_publish, 'CanPublish'),
    deaf: barred(wanted.can_receive, 'CanReceive'),
    channel_id: wanted.voice_channel ? requireId(wanted.voice_channel) : undefined,
  };
  const { roles: held } = await bridge.look<Member>('getMember');
  const avatar = wanted.avatar ? await asMemberAvatar(bridge, wanted.avatar) : undefined;
  const body = {
    nickname: edited(wanted.nickname, removes('Nickname')),
    sphere_avatar: avatar ?? (removes('Avatar') ? null : undefined),
  };

  if (hasChanges(body)) await bridge.call('editMember', { body });
  for (const roleId of new Set(roles?.filter((id) => !held.includes(id))))
    await bridge.call('assignRole', { params: { roleId } });
  for (const roleId of held.filter((id) => roles?.includes(id) === false))
    await bridge.call('unassignRole', { params: { roleId } });
  if (seconds !== undefined) await bridge.call('timeOutMember', { body: { seconds } });
  if (hasChanges(voice)) await bridge.call('editMemberVoice', { body: voice });
}

export const memberRoutes = [
  bridged('GET /servers/:sphere/members', {
    as: 'getMembers',
    query: Type.Object({ exclude_offline: Type.Optional(Type.Boolean()) }),
    answer(bridge, { query }) {
      const pages = membersWhere(
        bridge,
        ({ user }) => !query.exclude_offline || user.status.type !== 'OFFLINE',
      );
      return Promise.resolve(withUsers(bridge, 'members', pages, withUser));
    },
  }),
  bridged('GET /servers/:sphere/members_experimental_query', {
    as: 'getMembers',
    query: Type.Object({ query: Type.String({ maxLength: 100 }) }),
    async answer(bridge, { query }) {
      // Revolt's own libraries put a `?` after it.
      const part = query.query.replace(/\?$/, '').toLowerCase();
      const isMatch = ({ nickname, user }: Member) =>
        [nickname, user.display_name, user.username].some((name) =>
          name?.toLowerCase().includes(part),
        );
      const found: Member[] = [];
      for await (const page of membersWhere(bridge, isMatch))
        if (found.push(...page) >= MAX_MATCHES) break;
      return withUsers(bridge, 'members', [found.slice(0, MAX_MATCHES)], withUser);
    },
  }),
  bridged(`GET ${MEMBER}`, {
    as: 'getMember',
    query: Type.Object({ roles: Type.Optional(Type.Boolean()) }),
    async answer(bridge, { query }) {
      const found = await bridge.call<Member>('getMember');
      const member = await bridge.show((facts) => memberOf(facts, found));
      if (!query.roles) return member;
      const { roles } = await sphereIn(bridge);
      return { member, roles: rolesOf(roles.filter(({ id }) => found.roles.includes(id))) };
    },
  }),
  bridged(`PATCH ${MEMBER}`, {
    as: 'editMember',
    body: MemberEdit,
    async answer(bridge, { body }) {
      await editMember(bridge, body);
      const member = await bridge.look<Member>('getMember');
      return bridge.show((facts) => memberOf(facts, member));
    },
  }),
  renamed(`DELETE ${MEMBER}`, 'deleteMember'),
  bridged('GET /servers/:sphere/bans', {
    as: 'getBans',
    answer: (bridge) =>
      Promise.resolve(
        withUsers(bridge, 'bans', pagesOf<Ban>(bridge, 'getBans', PAGE.bans), (facts, ban) => {
          const { _id, username, discriminator, avatar } = userOf(facts, ban.user);
          const key = memberKeyOf(ban.sphere_id, ban.user.id);
          return [
            { _id: key, reason: ban.reason },
            { _id, username, discriminator, avatar },
          ];
        }),
      ),
  }),
  bridged('PUT /servers/:sphere/bans/:user', {
    as: 'banUser',
    body: Type.Object({ reason: MaybeText, delete_message_seconds: Maybe(Type.Integer()) }),
    async answer(bridge, { body }) {
      const reason = edited(body.reason);
      await bridge.call('banUser', { body: { ...body, reason } });
      return { _id: memberKeyOf(Number(bridge.params.sphere), Number(bridge.params.user)), reason };
    },
  }),
  renamed('DELETE /servers/:sphere/bans/:user', 'unbanUser'),
];

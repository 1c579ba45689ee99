import {
  categoriesOf,
  hasBadge,
  type Emoji,
  type Id,
  type Member,
  type Role,
  type Sphere,
} from '@eludris/todel';
import type * as Revolt from 'stoat-api';
import { channelOf, ruleOf } from './channels';
import type { Facts } from './facts';
import { fileOf } from './files';
import { toUlid } from './ids';

const VERIFIED_FLAG = 2;

export const timeOf = (unixMs: number): string => new Date(unixMs).toISOString();

export const roleOf = ({ name, colour, rank, ...rule }: Role): Revolt.Role => ({
  name,
  colour,
  rank,
  permissions: ruleOf(rule),
});

export const rolesOf = (roles: Role[]): Record<string, Revolt.Role> =>
  Object.fromEntries(roles.map((role) => [toUlid(role.id), roleOf(role)]));

/** Our default category is, to Revolt, having none. */
export function layoutOf(sphere: Pick<Sphere, 'id' | 'categories'>): {
  channels: string[];
  categories: Revolt.Category[];
} {
  const all = categoriesOf(sphere).map(({ id, name, channels }) => ({
    id: toUlid(id),
    title: name,
    channels: channels.map((channel) => toUlid(channel.id)),
  }));
  return {
    channels: all.flatMap(({ channels }) => channels),
    categories: all.filter(({ id }) => id !== toUlid(sphere.id)),
  };
}

export const flagsOf = (sphere: { badges: number }): number =>
  hasBadge(sphere, 'VerifiedSphere') ? VERIFIED_FLAG : 0;

export const serverOf = (facts: Facts, sphere: Sphere): Revolt.Server => ({
  _id: toUlid(sphere.id),
  owner: toUlid(sphere.owner_id),
  name: sphere.name ?? sphere.slug,
  description: sphere.description,
  ...layoutOf(sphere),
  roles: rolesOf(sphere.roles),
  default_permissions: sphere.default_permissions,
  icon: fileOf(facts, sphere.icon),
  banner: fileOf(facts, sphere.banner),
  flags: flagsOf(sphere),
  discoverable: !sphere.private,
});

export const serverChannelsOf = (facts: Facts, sphere: Sphere): Revolt.Channel[] =>
  categoriesOf(sphere).flatMap(({ channels }) => channels.map((each) => channelOf(facts, each)));

export const memberKeyOf = (sphereId: Id, userId: Id): Revolt.MemberCompositeKey => ({
  server: toUlid(sphereId),
  user: toUlid(userId),
});

export function memberOf(facts: Facts, member: Member): Revolt.Member {
  const { timeout_until = 0 } = member;
  return {
    _id: memberKeyOf(member.sphere_id, member.user.id),
    joined_at: timeOf(member.joined_at),
    nickname: member.nickname,
    avatar: fileOf(facts, member.sphere_avatar),
    roles: member.roles.map(toUlid),
    timeout: timeout_until > Date.now() ? timeOf(timeout_until) : undefined,
  };
}

export const emojiOf = (facts: Facts, emoji: Emoji): Revolt.Emoji => ({
  _id: toUlid(emoji.id),
  parent: { type: 'Server', id: toUlid(emoji.sphere_id) },
  creator_id: toUlid(emoji.uploader_id),
  name: emoji.name,
  animated: facts.files.get(emoji.file_id)?.content_type === 'image/gif',
});

import type { Channel, Id, Override, PermissionRule } from '@eludris/todel';
import type * as Revolt from 'stoat-api';
import type { Facts } from './facts';
import { fileOf } from './files';
import { toUlid } from './ids';

export const ruleOf = ({ allow, deny }: PermissionRule): Revolt.OverrideField => ({
  a: allow,
  d: deny,
});

export function overridesOf(overrides: Override[]): {
  default_permissions: Revolt.OverrideField | undefined;
  role_permissions: Record<string, Revolt.OverrideField>;
} {
  const forAll = overrides.find(({ role_id }) => role_id === 'default');
  const forRoles = overrides.flatMap(({ role_id, ...rule }) =>
    role_id === 'default' ? [] : [[toUlid(role_id), ruleOf(rule)] as const],
  );
  return {
    default_permissions: forAll && ruleOf(forAll),
    role_permissions: Object.fromEntries(forRoles),
  };
}

export function channelOf(facts: Facts, channel: Channel, lastMessageId?: Id): Revolt.Channel {
  const common = {
    _id: toUlid(channel.id),
    last_message_id: lastMessageId ? toUlid(lastMessageId) : undefined,
  };
  if (channel.type === 'DIRECT') {
    const recipients = [channel.owner, channel.recipient].map(({ id }) => toUlid(id));
    return { ...common, channel_type: 'DirectMessage', active: true, recipients };
  }
  const named = { ...common, name: channel.name, description: channel.topic };
  if (channel.type === 'GROUP')
    return {
      ...named,
      channel_type: 'Group',
      owner: toUlid(channel.owner.id),
      recipients: channel.members.map(({ id }) => toUlid(id)),
      icon: fileOf(facts, channel.icon),
    };
  return {
    ...named,
    channel_type: 'TextChannel',
    server: toUlid(channel.sphere_id),
    ...overridesOf(channel.overrides ?? []),
    voice: channel.type === 'VOICE' ? {} : undefined,
  };
}

import {
  channelsOf,
  timeOfId,
  type AuditAction,
  type AuditEntry,
  type Id,
  type Sphere,
} from '@eludris/client';
import type { JSX } from 'preact';
import { memberOf, nameOf } from '../store/lookup';
import { client } from '../store/session';
import { useLoaded } from '../ui/actions';
import { formatMoment } from '../ui/formats';
import { Paged } from '../ui/paged';

/** One that ends in a space is followed by the person that it was done to. */
const DEEDS: Record<AuditAction, string> = {
  SPHERE_UPDATE: 'changed the sphere',
  OWNER_CHANGE: 'gave the sphere to ',
  CATEGORY_CREATE: 'added a category',
  CATEGORY_UPDATE: 'changed a category',
  CATEGORY_DELETE: 'deleted a category',
  CHANNEL_CREATE: 'added a channel',
  CHANNEL_UPDATE: 'changed a channel',
  CHANNEL_DELETE: 'deleted a channel',
  CHANNEL_PERMISSIONS: "changed a channel's permissions",
  ROLE_CREATE: 'added a role',
  ROLE_UPDATE: 'changed a role',
  ROLE_DELETE: 'deleted a role',
  ROLE_ASSIGN: 'gave a role to ',
  ROLE_UNASSIGN: 'took a role from ',
  MEMBER_UPDATE: 'changed the profile of ',
  MEMBER_KICK: 'kicked ',
  MEMBER_BAN: 'banned ',
  MEMBER_UNBAN: 'lifted the ban on ',
  MEMBER_TIMEOUT: 'set the timeout of ',
  MEMBER_VOICE: 'acted in a call on ',
  MESSAGE_DELETE: 'deleted messages',
  POST_UPDATE: 'changed a post',
  POST_DELETE: 'deleted a post of ',
  COMMENT_DELETE: 'deleted a comment of ',
  TAGS_UPDATE: 'changed the tags',
  EMOJI_CREATE: 'added an emoji',
  EMOJI_UPDATE: 'renamed an emoji',
  EMOJI_DELETE: 'deleted an emoji',
  INVITE_CREATE: 'made an invite',
  INVITE_DELETE: 'revoked an invite of ',
  WEBHOOK_CREATE: 'added a webhook',
  WEBHOOK_DELETE: 'deleted a webhook',
};

/** Each former member is looked up once, however many entries name them. */
const formerMembers = new Map<Id, Promise<string>>();

function formerName(id: Id): Promise<string> {
  const name =
    formerMembers.get(id) ?? client.api.getUser({ user: id }).then((user) => nameOf(user));
  formerMembers.set(id, name);
  return name;
}

function Name({ sphere, id }: { sphere: Sphere; id: Id }): JSX.Element {
  const user = memberOf(sphere, id)?.user;
  const isGone = !user && sphere.members.length >= sphere.member_count;
  const { value: former } = useLoaded(async () => (isGone ? formerName(id) : undefined), isGone);
  return <bdi class="strong">{user ? nameOf(user, sphere) : (former ?? 'someone')}</bdi>;
}

function Entry({ sphere, entry }: { sphere: Sphere; entry: AuditEntry }): JSX.Element {
  const { id, actor_id, action, target_id, channel_id, note } = entry;
  const channel = channelsOf(sphere).find((each) => each.id === channel_id);
  const details = [formatMoment(timeOfId(id)), channel && `#${channel.name}`, note];
  return (
    <li class="logged">
      <Name sphere={sphere} id={actor_id} /> {DEEDS[action]}
      {DEEDS[action].endsWith(' ') && <Name sphere={sphere} id={target_id ?? 1} />}
      <small class="muted">{details.filter(Boolean).join(' · ')}</small>
    </li>
  );
}

export const AuditLog = ({ sphere }: { sphere: Sphere }): JSX.Element => (
  <Paged<AuditEntry>
    empty="Nothing has been done here in the last 90 days."
    load={(limit, last) => client.api.getAuditLog({ sphere: sphere.id, limit, before: last?.id })}
  >
    {(entry) => <Entry key={entry.id} sphere={sphere} entry={entry} />}
  </Paged>
);

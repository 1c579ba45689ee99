import type { User } from '@eludris/client';
import type { JSX } from 'preact';
import { Markdown } from '../chat/markdown';
import { SafetyNumber } from '../chat/sealing';
import { MemberTools } from '../spheres/members';
import { useChanges } from '../store/changes';
import { handleOf, isFollowed, memberOf, type Place } from '../store/lookup';
import { client, state } from '../store/session';
import { Action } from '../ui/actions';
import { Badges } from '../ui/badges';
import { Opens } from '../ui/dialogs';
import { Avatar } from '../ui/pieces';
import { RelationshipActions } from './relationship';
import { ReportForm } from './report';
import { Standing } from './standing';

interface Props {
  user: User;
  place: Place;
}

function Tools({ user, place: { channel, sphere } }: Props): JSX.Element {
  return (
    <>
      <div class="row">
        <RelationshipActions user={user} />
        {client.encryption.isInUse && (
          <Opens title="Safety number">
            {() => <SafetyNumber userId={user.id} name={user.username} />}
          </Opens>
        )}
        <Opens title={`Report ${user.username}`} label="Report">
          {() => <ReportForm type="USER" id={user.id} />}
        </Opens>
        {channel.type === 'GROUP' && channel.owner.id === state().user.id && (
          <Action
            confirm="Remove them from the group?"
            onClick={() => client.api.removeGroupMember({ channelId: channel.id, user: user.id })}
          >
            Remove from group
          </Action>
        )}
      </div>
      {sphere && <MemberTools sphere={sphere} user={user} />}
    </>
  );
}

export function Profile({ user, place }: Props): JSX.Element {
  // What opened it may be left out when the page is drawn again.
  useChanges();
  const member = memberOf(place.sphere, user.id);
  const roles = place.sphere?.roles.filter(({ id }) => member?.roles.includes(id)) ?? [];
  // The first two accounts are the system's and that of all who were erased.
  const isSomeoneElse = user.id > 1 && user.id !== state().user.id;
  return (
    <div class="profile">
      <div class="row">
        <Avatar user={user} withStatus={!!member || isFollowed(user)} />
        <span class="grow">
          @{handleOf(user)} {user.bot && <span class="tag">bot</span>} <Badges of={user} />
          <small class="muted">{user.status.text}</small>
          {member && (
            <small class="muted">
              Here since {new Date(member.joined_at).toLocaleDateString()}
            </small>
          )}
        </span>
      </div>
      {roles.length > 0 && (
        <div class="row">
          {roles.map(({ id, name, colour }) => (
            <bdi key={id} class="tag" style={{ borderColor: colour }}>
              {name}
            </bdi>
          ))}
        </div>
      )}
      {user.bio && <Markdown text={user.bio} />}
      {user.id > 1 && <Standing user={user.id} />}
      {isSomeoneElse && <Tools user={user} place={place} />}
    </div>
  );
}

import { rankOf, type Sphere, type User } from '@eludris/client';
import type { JSX } from 'preact';
import { mayInSphere, memberOf, nameOf } from '../store/lookup';
import { client, state } from '../store/session';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { BanForm, KickForm } from './removal';
import { TimeoutForm } from './sanctions';

/** Shows only what the user may do. The server decides all the same. */
export function MemberTools({ sphere, user }: { sphere: Sphere; user: User }): JSX.Element | null {
  const [me, member] = [memberOf(sphere, state().user.id), memberOf(sphere, user.id)];
  if (!me || !member || rankOf(sphere, me) >= rankOf(sphere, member)) return null;
  const { api } = client;
  const target = { sphere: sphere.id, user: user.id };
  const name = nameOf(user, sphere);
  const roles = mayInSphere(sphere, 'AssignRoles')
    ? sphere.roles.filter(({ rank }) => rank > rankOf(sphere, me))
    : [];
  const isTimedOut = (member.timeout_until ?? 0) > Date.now();
  return (
    <>
      {roles.length > 0 && <h3>Roles</h3>}
      <div class="row">
        {roles.map(({ id: roleId, name: roleName }) => {
          const isHeld = member.roles.includes(roleId);
          return (
            <Action
              key={roleId}
              pressed={isHeld}
              onClick={() => api[isHeld ? 'unassignRole' : 'assignRole']({ ...target, roleId })}
            >
              {roleName}
            </Action>
          );
        })}
      </div>
      <h3>Moderation</h3>
      <div class="row">
        {mayInSphere(sphere, 'TimeoutMembers') &&
          (isTimedOut ? (
            <Action onClick={() => api.timeOutMember({ ...target, body: { seconds: 0 } })}>
              End timeout
            </Action>
          ) : (
            <Opens title={`Time out ${name}`} label="Time out">
              {(close) => <TimeoutForm target={target} onDone={close} />}
            </Opens>
          ))}
        {mayInSphere(sphere, 'KickMembers') && (
          <Opens title={`Kick ${name}`} label="Kick" class="danger">
            {() => <KickForm sphere={sphere} userId={user.id} />}
          </Opens>
        )}
        {mayInSphere(sphere, 'BanMembers') && (
          <Opens title={`Ban ${name}`} label="Ban" class="danger">
            {() => <BanForm sphere={sphere} userId={user.id} />}
          </Opens>
        )}
        {sphere.owner_id === me.user.id && !user.handle && (
          <Action
            confirm={`Give this sphere to ${name}? You cannot take it back.`}
            onClick={() => api.handOverSphere({ sphere: sphere.id, body: { user_id: user.id } })}
          >
            Make owner
          </Action>
        )}
      </div>
    </>
  );
}

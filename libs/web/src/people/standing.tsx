/** A user's social credit and follows. */
import { timeOfId, type CreditEntry, type Id, type User } from '@eludris/client';
import type { JSX } from 'preact';
import { client, state } from '../store/session';
import { Action, Problem, useEventCount, useLoaded } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { counted, formatMoment } from '../ui/formats';
import { Paged } from '../ui/paged';
import { Person } from '../ui/pieces';

const { api } = client;
const KINDS = { VOTES: 'Votes on a post or a comment', ACTIVITY: 'Taking part', AWARD: 'Award' };

function FollowList({
  user,
  list,
}: {
  user: Id;
  list: 'getFollowers' | 'getFollowing';
}): JSX.Element {
  const isOwn = list === 'getFollowing' && user === state().user.id;
  return (
    <Paged<User>
      empty="Nobody yet."
      load={(limit, last) => api[list]({ user, limit, after: last?.id })}
    >
      {(each, reload) => (
        <Person key={each.id} user={each}>
          {isOwn && (
            <Action onClick={() => api.unfollowUser({ user: each.id }).then(reload)}>
              Unfollow
            </Action>
          )}
        </Person>
      )}
    </Paged>
  );
}

export function Standing({ user }: { user: Id }): JSX.Element {
  const self = state().user;
  // No event tells of another's credit, so the copy that is held may be old.
  const { value: other } = useLoaded(
    async () => (user === self.id ? undefined : api.getUser({ user })),
    user,
  );
  const { value: follows, error } = useLoaded(
    () => api.getFollows({ user }),
    useEventCount('FOLLOW_UPDATE'),
  );
  if (!follows) return <Problem error={error} />;
  const { follower_count, following_count, is_followed } = follows;
  return (
    <div class="row">
      <span class="strong">Social credit: {(user === self.id ? self : other)?.social_credit}</span>
      <Opens title={counted(follower_count, 'follower')} dialogClass="small">
        {() => <FollowList user={user} list="getFollowers" />}
      </Opens>
      <Opens title={`Follows ${following_count}`} dialogClass="small">
        {() => <FollowList user={user} list="getFollowing" />}
      </Opens>
      {user !== self.id && (
        <Action onClick={() => api[is_followed ? 'unfollowUser' : 'followUser']({ user })}>
          {is_followed ? 'Unfollow' : 'Follow'}
        </Action>
      )}
    </div>
  );
}

export const Credit = (): JSX.Element => (
  <>
    <Standing user={state().user.id} />
    <h2>Where your credit comes from</h2>
    <Paged<CreditEntry>
      changeKey={state().user.social_credit}
      empty="Credit comes from other people's votes, from taking part, and from awards."
      load={(limit, last) => api.getSocialCredit({ limit, before: last?.id })}
    >
      {({ id, kind, amount, note }) => (
        <li key={id} class="logged">
          <span class="strong">{amount > 0 ? `+${amount}` : amount}</span> {KINDS[kind]}
          {note && (
            <>
              : <bdi>{note}</bdi>
            </>
          )}
          <small class="muted">{formatMoment(timeOfId(id))}</small>
        </li>
      )}
    </Paged>
  </>
);

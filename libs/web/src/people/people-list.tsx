import type { User } from '@eludris/client';
import type { JSX } from 'preact';
import { peopleAt, type Place } from '../store/lookup';
import { PersonLine } from '../ui/pieces';
import { GroupDetails } from './groups';
import { ProfileButton } from './profile-button';

const MAX_SHOWN = 200;

/** Those who are online, and then the others. It stops early, as a sphere can have thousands. */
function firstFew(people: readonly User[]): User[] {
  const [online, offline]: [User[], User[]] = [[], []];
  for (const user of people) {
    const list = user.status.type === 'OFFLINE' ? offline : online;
    if (list.length < MAX_SHOWN) list.push(user);
    if (online.length === MAX_SHOWN) break;
  }
  return [...online, ...offline].slice(0, MAX_SHOWN);
}

export function PeopleList({ place }: { place: Place }): JSX.Element {
  const people = peopleAt(place);
  return (
    <>
      <ul>
        {firstFew(people).map((user) => (
          <li key={user.id}>
            <ProfileButton class="item entry" user={user} place={place} isTabbable>
              <PersonLine user={user} sphere={place.sphere} />
            </ProfileButton>
          </li>
        ))}
      </ul>
      {people.length > MAX_SHOWN && (
        <p class="muted">and {(people.length - MAX_SHOWN).toLocaleString()} more</p>
      )}
      {place.channel.type === 'GROUP' && <GroupDetails group={place.channel} />}
    </>
  );
}

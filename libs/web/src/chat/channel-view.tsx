import type { Message } from '@eludris/client';
import type { JSX } from 'preact';
import { GroupDetails, PersonTools } from '../people/people';
import { changed, go } from '../store/changes';
import { channelName, nameOf, peopleAt, type Place } from '../store/lookup';
import { client } from '../store/session';
import { timelineOf } from '../store/timeline';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Icon, Person, TopBar } from '../ui/pieces';
import { Composer, draftOf } from './composer';
import { MessageList } from './message-list';
import { Search } from './search';

const MAX_PEOPLE_SHOWN = 200;

function PeopleList({ place }: { place: Place }): JSX.Element {
  const people = peopleAt(place).toSorted(
    (a, b) => Number(a.status.type === 'OFFLINE') - Number(b.status.type === 'OFFLINE'),
  );
  return (
    <>
      <ul>
        {people.slice(0, MAX_PEOPLE_SHOWN).map((user) => (
          <Person key={user.id} user={user} sphere={place.sphere}>
            <PersonTools user={user} place={place} />
          </Person>
        ))}
      </ul>
      {people.length > MAX_PEOPLE_SHOWN && (
        <p class="muted">and {people.length - MAX_PEOPLE_SHOWN} more</p>
      )}
      {place.channel.type === 'GROUP' && <GroupDetails group={place.channel} />}
    </>
  );
}

export function ChannelView({ place }: { place: Place }): JSX.Element {
  const { channel, sphere } = place;
  const [timeline, draft] = [timelineOf(channel.id), draftOf(channel.id)];
  const typists = peopleAt(place)
    .filter(({ id }) => timeline.typing.has(id))
    .map((user) => nameOf(user, sphere));

  function onDrop(event: DragEvent): void {
    event.preventDefault();
    draft.attach(place, event.dataTransfer?.files ?? []);
  }
  function reply(message: Message): void {
    draft.replyTo = message;
    changed();
  }

  return (
    <>
      <TopBar
        title={
          <bdi>
            {sphere && '# '}
            {channelName(channel)}
          </bdi>
        }
      >
        <p class="topic muted">{'topic' in channel && channel.topic}</p>
        <Opens title="Search" class="quiet" label={<Icon name="search" />}>
          {(close) => <Search place={place} onLeave={close} />}
        </Opens>
        <Opens title="People" class="quiet not-wide" label={<Icon name="people" />}>
          {() => <PeopleList place={place} />}
        </Opens>
        {channel.type === 'DIRECT' && (
          <Action
            class="quiet"
            label="Close this DM"
            onClick={() => client.api.closeConversation({ channelId: channel.id }).then(() => go())}
          >
            ✕
          </Action>
        )}
      </TopBar>
      <div class="channel">
        <div class="talk" onDragOver={(event) => event.preventDefault()} onDrop={onDrop}>
          <MessageList place={place} timeline={timeline} onReply={reply} />
          <Composer place={place} />
          <p class="typing muted">
            {typists.length > 0 &&
              `${typists.slice(0, 3).join(', ')} ${typists.length > 1 ? 'are' : 'is'} typing…`}
          </p>
        </div>
        <section class="people" aria-label="People here" tabIndex={0}>
          <h2>People</h2>
          <PeopleList place={place} />
        </section>
      </div>
    </>
  );
}

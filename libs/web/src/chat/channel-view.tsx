import type { Id } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Answers } from '../bots/answers';
import { LevelButton } from '../notifications/levels';
import { PeopleList } from '../people/people-list';
import { enterCall, isInCall, loadVoice, offersCalls, statesIn } from '../store/calls';
import { go } from '../store/routes';
import { channelName, may, nameOf, userAt, type Place } from '../store/lookup';
import { client } from '../store/session';
import { timelineOf } from '../store/timeline';
import { Action } from '../ui/actions';
import { ChannelSign } from '../ui/channel-sign';
import { Opens } from '../ui/dialogs';
import { Icon } from '../ui/icon';
import { lazy } from '../ui/lazy';
import { TopBar } from '../ui/pieces';
import { Composer } from '../writing/composer';
import { draftOf } from '../writing/drafts';
import { MessageList } from './message-list';
import { EncryptionNotices, LockButton } from './sealing';

const Search = lazy(async () => (await import('./search')).Search);
const Pins = lazy(async () => (await import('./pins')).Pins);
const Stage = lazy(async () => (await loadVoice()).Stage);

const hasStage = ({ channel: { id, type } }: Place): boolean =>
  type === 'VOICE' || isInCall(id) || statesIn(id).length > 0;

function ChannelBar({ place }: { place: Place }): JSX.Element {
  const { channel, sphere } = place;
  const [isUnfolded, setUnfolded] = useState(false);
  const title = (
    <>
      {sphere && <ChannelSign place={place} />}
      <bdi>{channelName(channel)}</bdi>
    </>
  );
  return (
    <TopBar title={title}>
      <p class="topic muted">{'topic' in channel && channel.topic}</p>
      {!sphere && offersCalls() && !hasStage(place) && (
        <Action class="quiet" label="Start a call" onClick={() => enterCall(channel.id)}>
          <Icon name="phone" />
        </Action>
      )}
      <LockButton place={place} />
      {!sphere && (
        <button
          type="button"
          class="quiet unfold"
          aria-label="More for this conversation"
          aria-expanded={isUnfolded}
          onClick={() => setUnfolded(!isUnfolded)}
        >
          <Icon name="more" />
        </button>
      )}
      <div class="folded">
        <LevelButton place={place} />
        <Opens title="Pins" class="quiet" label={<Icon name="pin" />}>
          {() => <Pins place={place} />}
        </Opens>
        <Opens title="Search" class="quiet" dialogClass="high" label={<Icon name="search" />}>
          {() => <Search place={place} />}
        </Opens>
        {channel.type === 'DIRECT' ? (
          <Action
            class="quiet"
            label="Close this DM"
            onClick={() => client.api.closeConversation({ channelId: channel.id }).then(() => go())}
          >
            ✕
          </Action>
        ) : (
          <Opens title="People" class="quiet not-wide" label={<Icon name="people" />}>
            {() => <PeopleList place={place} />}
          </Opens>
        )}
      </div>
    </TopBar>
  );
}

export function ChannelView({ place, linkedId }: { place: Place; linkedId?: Id }): JSX.Element {
  const timeline = timelineOf(place.channel.id);
  const typists = [...timeline.typing.keys()]
    .flatMap((id) => userAt(place, id) ?? [])
    .map((user) => nameOf(user, place.sphere));
  // What is written in a voice channel reaches nobody live, so only a link to a message shows it.
  const hasText = place.channel.type !== 'VOICE' || linkedId !== undefined;

  function onDrop(event: DragEvent): void {
    const files = Array.from(event.dataTransfer?.files ?? []);
    if (files.length === 0) return;
    event.preventDefault();
    if (hasText && may(place, 'UploadFiles')) draftOf(place.channel.id).attach(place, files);
  }

  return (
    <>
      <ChannelBar place={place} />
      <div class="channel">
        <div class="talk" onDragOver={(event) => event.preventDefault()} onDrop={onDrop}>
          {hasStage(place) && <Stage place={place} />}
          {hasText && (
            <>
              <MessageList {...{ place, timeline, linkedId }} />
              <Answers place={place} />
              <EncryptionNotices place={place} />
              <Composer place={place} />
              <p class="typing muted">
                {typists.length > 0 &&
                  `${typists.slice(0, 3).join(', ')} ${typists.length > 1 ? 'are' : 'is'} typing…`}
              </p>
            </>
          )}
        </div>
        <section class="people" aria-label="People here" tabIndex={0}>
          <h2>People</h2>
          <PeopleList place={place} />
        </section>
      </div>
    </>
  );
}

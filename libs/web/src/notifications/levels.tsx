import {
  defaultLevel,
  levelIn,
  type Id,
  type NotificationLevel,
  type Sphere,
} from '@eludris/client';
import type { JSX } from 'preact';
import { isForum, sphereName, type Place } from '../store/lookup';
import { client, state } from '../store/session';
import { levelAt } from '../store/unreads';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Icon } from '../ui/icon';

const NAMES = { ALL: 'All messages', MENTIONS: 'Mentions', NOTHING: 'Nothing' };

function Choices({
  title,
  targetId,
  inherited,
  choose,
}: {
  title: string;
  targetId: Id;
  inherited: NotificationLevel;
  choose: (body: { level: NotificationLevel | null }) => unknown;
}): JSX.Element {
  const chosen = state().notification_levels?.find(({ target_id }) => target_id === targetId);
  return (
    <section aria-label={title}>
      <h3>{title}</h3>
      <div class="row">
        {([null, 'ALL', 'MENTIONS', 'NOTHING'] as const).map((level) => (
          <Action
            key={level}
            pressed={level === (chosen?.level ?? null)}
            onClick={() => choose({ level })}
          >
            {level ? NAMES[level] : `Default (${NAMES[inherited].toLowerCase()})`}
          </Action>
        ))}
      </div>
    </section>
  );
}

const SphereChoices = ({ sphere }: { sphere: Sphere }): JSX.Element => (
  <Choices
    title={`All of ${sphereName(sphere)}`}
    targetId={sphere.id}
    inherited={defaultLevel(sphere)}
    choose={(body) => client.api.setSphereLevel({ sphere: sphere.id, body })}
  />
);

export function LevelButton({ place }: { place: Place }): JSX.Element {
  const { channel, sphere } = place;
  const icon = <Icon name={levelAt(place) === 'NOTHING' ? 'muted' : 'bell'} />;
  return (
    <Opens title="Notifications" class="quiet" label={icon}>
      {() => (
        <>
          <p class="muted">
            What you are told of, on all your devices. Replies and DMs count as mentions.
          </p>
          {!isForum(place) && (
            <Choices
              title={sphere ? 'This channel' : 'This conversation'}
              targetId={channel.id}
              inherited={levelIn(state().notification_levels, sphere?.id ?? -1, sphere)}
              choose={(body) => client.api.setChannelLevel({ channelId: channel.id, body })}
            />
          )}
          {sphere && <SphereChoices sphere={sphere} />}
        </>
      )}
    </Opens>
  );
}

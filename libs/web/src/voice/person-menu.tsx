import {
  channelsOf,
  rankOf,
  type MemberVoiceEdit,
  type Sphere,
  type User,
  type VoiceState,
} from '@eludris/client';
import type { JSX } from 'preact';
import { useChanges } from '../store/changes';
import { may, memberOf, type Place } from '../store/lookup';
import { client, state } from '../store/session';
import { Action } from '../ui/actions';
import { Field, Form } from '../ui/forms';
import { choose } from './calling';
import { preferences } from './preferences';

function Volume({ id }: User): JSX.Element {
  const percent = Math.round(100 * (preferences.volumes[id] ?? 1));
  const set = (volume: number) =>
    choose({ volumes: { ...preferences.volumes, [id]: volume < 1 ? volume : undefined } });
  return (
    <label class="field">
      <span>Volume for you: {percent}%</span>
      <input
        type="range"
        aria-label="Volume"
        min={0}
        max={100}
        step={5}
        value={percent}
        onInput={({ currentTarget }) => set(currentTarget.valueAsNumber / 100)}
      />
    </label>
  );
}

function Moderation({
  place,
  sphere,
  voice,
}: {
  place: Place;
  sphere: Sphere;
  voice: VoiceState;
}): JSX.Element | null {
  const [own, theirs] = [memberOf(sphere, state().user.id), memberOf(sphere, voice.user_id)];
  if (!own || !theirs || rankOf(sphere, own) >= rankOf(sphere, theirs)) return null;
  const edit = (body: MemberVoiceEdit) =>
    client.api.editMemberVoice({ sphere: sphere.id, user: voice.user_id, body });
  const elsewhere = channelsOf(sphere).filter(
    (channel) =>
      channel.type === 'VOICE' &&
      channel.id !== place.channel.id &&
      may({ channel, sphere }, 'MoveMembers'),
  );
  return (
    <>
      <div class="row">
        {may(place, 'MuteMembers') && (
          <Action pressed={voice.mute} onClick={() => edit({ mute: !voice.mute })}>
            Mute for everyone
          </Action>
        )}
        {may(place, 'DeafenMembers') && (
          <Action pressed={voice.deaf} onClick={() => edit({ deaf: !voice.deaf })}>
            Deafen
          </Action>
        )}
        {may(place, 'MoveMembers') && (
          <Action class="danger" onClick={() => edit({ channel_id: null })}>
            Disconnect
          </Action>
        )}
      </div>
      {may(place, 'MoveMembers') && elsewhere.length > 0 && (
        <Form
          inline
          submit="Move"
          onSubmit={(form) => edit({ channel_id: Number(form.text('to')) })}
        >
          <Field label="Move to" name="to" choices={elsewhere.map(({ id, name }) => [id, name])} />
        </Form>
      )}
    </>
  );
}

export function PersonMenu({ place, user }: { place: Place; user: User }): JSX.Element {
  useChanges();
  const voice = state().voice_states?.find(({ user_id }) => user_id === user.id);
  return (
    <div class="form">
      <Volume {...user} />
      {place.sphere && voice && <Moderation place={place} sphere={place.sphere} voice={voice} />}
    </div>
  );
}

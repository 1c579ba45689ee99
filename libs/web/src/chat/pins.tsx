import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Place } from '../store/lookup';
import { client } from '../store/session';
import { Problem, useLoaded } from '../ui/actions';
import { Found } from './found';

export function Pins({ place }: { place: Place }): JSX.Element {
  const channelId = place.channel.id;
  const {
    value: pins,
    error,
    reload,
  } = useLoaded(() => client.api.getPins({ channelId }), channelId);
  useEffect(
    () =>
      client.on('payload', (payload) => {
        const isPinning = payload.op === 'MESSAGE_PIN' || payload.op === 'MESSAGE_UNPIN';
        if (isPinning && payload.d.channel_id === channelId) reload();
      }),
    [],
  );
  return (
    <>
      <Problem error={error} />
      {pins?.length === 0 && <p class="muted">Nothing is pinned. Pin a message from its menu.</p>}
      <Found messages={pins ?? []} place={place} />
    </>
  );
}

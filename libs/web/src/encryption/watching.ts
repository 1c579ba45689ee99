import type { Id, PlaceStatus } from '@eludris/client';
import { useEffect } from 'preact/hooks';
import { nameOf, userAt, type Place } from '../store/lookup';
import { client, onRecovery } from '../store/session';
import { useLoaded } from '../ui/actions';

const PAUSE_MS = 200;
/** Everyone in a large sphere hears of a change at once, and must not all ask at once. */
const SPREAD_MS_PER_MEMBER = 10;

const ABOUT_MEMBERS = /^(SPHERE_MEMBER_|GROUP_MEMBER_|SPHERE_CHANNEL_UPDATE|CHANNEL_UPDATE|ROLE_)/;

const tabs = new BroadcastChannel('eludris-encryption');

/** For a change that is only in this browser's storage, of which no event tells the other tabs. */
export const tellOtherTabs = (): void => tabs.postMessage(null);

/** Loads again when keys change, and when the members of `place` do. */
export function useWatched<Value>(
  load: () => Promise<Value>,
  key: unknown,
  place?: Place,
): ReturnType<typeof useLoaded<Value>> {
  const loaded = useLoaded(load, key);
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const ids: unknown[] = [place?.channel.id, place?.sphere?.id].filter(Boolean);
    function reloadSoon(): void {
      timer ??= setTimeout(
        () => {
          timer = undefined;
          loaded.reload();
        },
        PAUSE_MS + Math.random() * SPREAD_MS_PER_MEMBER * (place?.sphere?.member_count ?? 0),
      );
    }
    tabs.addEventListener('message', reloadSoon);
    const stops = [
      () => tabs.removeEventListener('message', reloadSoon),
      onRecovery(reloadSoon),
      client.on(
        'encryption',
        ({ placeId }) => (placeId === undefined || ids.includes(placeId)) && reloadSoon(),
      ),
      client.on('payload', (payload) => {
        const about: unknown[] =
          ABOUT_MEMBERS.test(payload.op) && 'd' in payload ? Object.values(payload.d ?? {}) : [];
        if (about.some((value) => ids.includes(value))) reloadSoon();
      }),
    ];
    return () => {
      clearTimeout(timer);
      for (const stop of stops) stop();
    };
  }, [key]);
  return loaded;
}

export const usePlaceStatus = (place: Place): ReturnType<typeof useLoaded<PlaceStatus>> =>
  useWatched(() => client.encryption.place(place.channel.id), place.channel.id, place);

export function nameAt(place: Place, id: Id): string {
  const user = userAt(place, id);
  return user ? nameOf(user, place.sphere) : `Someone who is not listed here (${id})`;
}

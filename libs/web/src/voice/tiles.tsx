import type { VideoKind } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { isInCall } from '../store/calls';
import { nameOf, type Place } from '../store/lookup';
import { state } from '../store/session';
import { Avatar } from '../ui/pieces';
import { calling, currentCall } from './calling';
import { VoiceIcon } from './icons';
import { OccupantLabel, occupantsOf, type Occupant } from './occupants';

interface Picture {
  track: MediaStreamTrack;
  isPaused?: boolean;
}

function Video({
  track,
  label,
  isMirrored,
}: {
  track: MediaStreamTrack;
  label: string;
  isMirrored: boolean;
}): JSX.Element {
  const video = useRef<HTMLVideoElement>(null);
  useEffect(() => {
    if (video.current) video.current.srcObject = new MediaStream([track]);
  }, [track]);
  return (
    <video
      ref={video}
      class={isMirrored ? 'mirrored' : ''}
      aria-label={label}
      autoPlay
      playsInline
      muted
    />
  );
}

async function toggleFullScreen(tile: HTMLElement | null): Promise<void> {
  if (document.fullscreenElement) return document.exitFullscreen();
  if (document.fullscreenEnabled) return tile?.requestFullscreen();
  // An iPhone shows only a bare video so.
  (
    tile?.querySelector('video') as { webkitEnterFullscreen?: () => void } | null
  )?.webkitEnterFullscreen?.();
}

function Tile({
  place,
  occupant,
  kind,
  picture,
}: {
  place: Place;
  occupant: Occupant;
  kind: VideoKind;
  picture?: Picture;
}): JSX.Element {
  const tile = useRef<HTMLLIElement>(null);
  const { user, isSpeaking } = occupant;
  const label = `The ${kind} of ${nameOf(user, place.sphere)}`;
  const expand = () => void toggleFullScreen(tile.current).catch(() => undefined);
  return (
    <li ref={tile} class={`tile ${kind}${isSpeaking && kind === 'camera' ? ' speaking' : ''}`}>
      {!picture ? (
        <Avatar user={user} />
      ) : picture.isPaused ? (
        <p role="status">Your connection is too slow for this video. It comes back when it can.</p>
      ) : (
        <>
          <Video
            track={picture.track}
            label={label}
            isMirrored={kind === 'camera' && user.id === state().user.id}
          />
          <button
            type="button"
            class="expand"
            aria-label={`Full screen: ${label}`}
            title="Full screen"
            onClick={expand}
          >
            <VoiceIcon name="expand" />
          </button>
        </>
      )}
      <OccupantLabel place={place} occupant={occupant} class="name" />
    </li>
  );
}

/** Shared screens come first, and then those with a camera. */
export function Tiles({ place }: { place: Place }): JSX.Element {
  const call = isInCall(place.channel.id) ? currentCall() : undefined;
  const videos = call?.videos ?? [];
  function pictureOf({ user }: Occupant, kind: VideoKind): Picture | undefined {
    if (user.id !== state().user.id)
      return videos.find((each) => each.user_id === user.id && each.kind === kind);
    const track = call && calling.tracks[kind];
    return track && { track };
  }
  const tiles = (['screen', 'camera'] as const)
    .flatMap((kind) =>
      occupantsOf(place).map((occupant) => ({
        occupant,
        kind,
        picture: pictureOf(occupant, kind),
      })),
    )
    .filter(({ kind, picture }) => kind === 'camera' || picture)
    .sort((a, b) => Number(!a.picture) - Number(!b.picture));
  return (
    <ul class="tiles" aria-label="People in the call" tabIndex={0}>
      {tiles.map((tile) => (
        <Tile key={`${tile.occupant.user.id} ${tile.kind}`} place={place} {...tile} />
      ))}
    </ul>
  );
}

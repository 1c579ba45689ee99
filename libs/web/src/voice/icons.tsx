import type { VoiceState } from '@eludris/client';
import type { JSX } from 'preact';

const ICONS = {
  microphone: 'M12 3a3 3 0 0 0-3 3v5a3 3 0 0 0 6 0V6a3 3 0 0 0-3-3M5 11a7 7 0 0 0 14 0M12 18v3',
  headphones: 'M4 14v-2a8 8 0 0 1 16 0v2M4 14h4v6H4zM16 14h4v6h-4z',
  camera: 'M3 7h12v10H3zM15 11l6-3v8l-6-3',
  screen: 'M3 5h18v11H3zM8 20h8M12 16v4',
  expand: 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5',
};

export const VoiceIcon = ({
  name,
  isOff,
}: {
  name: keyof typeof ICONS;
  isOff?: boolean;
}): JSX.Element => (
  <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
    <path d={ICONS[name] + (isOff ? 'M3 3l18 18' : '')} />
  </svg>
);

export function StateSigns({ voice }: { voice: VoiceState }): JSX.Element {
  const { mute, deaf, suppress, self_mute, self_deaf, camera, screen } = voice;
  const signs = [
    [screen && 'Sharing a screen', 'screen', false],
    [camera && 'Camera on', 'camera', false],
    [
      mute ? 'Muted by a moderator' : suppress ? 'May not speak' : self_mute && 'Muted',
      'microphone',
      mute || suppress,
    ],
    [deaf ? 'Deafened by a moderator' : self_deaf && 'Deafened', 'headphones', deaf],
  ] as const;
  return (
    <>
      {signs.map(
        ([label, name, isImposed]) =>
          label && (
            <span
              key={name}
              class={isImposed ? 'sign imposed' : 'sign'}
              role="img"
              aria-label={label}
              title={label}
            >
              <VoiceIcon name={name} isOff={name === 'microphone' || name === 'headphones'} />
            </span>
          ),
      )}
    </>
  );
}

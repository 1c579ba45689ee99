import type { JSX } from 'preact';

const ICONS = {
  menu: 'M4 6h16M4 12h16M4 18h16',
  plus: 'M12 5v14M5 12h14',
  search: 'M11 4a7 7 0 1 0 0 14 7 7 0 0 0 0-14M16 16l5 5',
  people:
    'M9 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8M2 21c0-8 14-8 14 0M17 5a3.5 3.5 0 0 1 0 7M19 15c2 1 3 3 3 6',
  chat: 'M4 5h16v11H9l-5 4z',
  settings: 'M4 7h9M17 7h3M4 17h3M11 17h9M15 4v6M9 14v6',
  send: 'M4 4l17 8-17 8 3-8zM7 12h7',
  reply: 'M10 5l-6 6 6 6M4 11h10c4 0 6 3 6 8',
  edit: 'M4 20l1-5L16 4l4 4L9 19z',
  remove: 'M5 7h14M10 4h4M7 7l1 13h8l1-13',
  smile: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18M8 14c2 3 6 3 8 0M9 9v1M15 9v1',
  pin: 'M9 3h6l-1 7 4 4H6l4-4zM12 14v7',
  bell: 'M4 17c2-2 2-4 2-7a6 6 0 0 1 12 0c0 3 0 5 2 7zM10 21h4',
  muted: 'M4 17c2-2 2-4 2-7a6 6 0 0 1 12 0c0 3 0 5 2 7zM10 21h4M3 3l18 18',
  lock: 'M6 11h12v9H6zM8.5 11V7.5a3.5 3.5 0 0 1 7 0V11',
  unlocked: 'M6 11h12v9H6zM8.5 11V6.5a3.5 3.5 0 0 1 6.8-1.2',
  hash: 'M10 4L8 20M16 4l-2 16M5 9h15M4 15h15',
  more: 'M5 11v2M12 11v2M19 11v2',
  copy: 'M9 9h11v11H9zM5 15H4V4h11v1',
  link: 'M9 15l6-6M11 6l1-1a5 5 0 0 1 7 7l-1 1M13 18l-1 1a5 5 0 0 1-7-7l1-1',
  file: 'M6 3h8l5 5v13H6zM14 3v5h5',
  posts: 'M4 4h16v16H4zM8 9h8M8 13h8M8 17h4',
  up: 'M12 4l8 9h-5v7H9v-7H4z',
  down: 'M12 20l8-9h-5V4H9v7H4z',
  verified: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18M8 12l3 3 5-6',
  speaker: 'M4 9h4l5-4v14l-5-4H4zM16 9a4 4 0 0 1 0 6M18.5 6a8 8 0 0 1 0 12',
  phone:
    'M5 4h4l1.5 5L8 10.5a11 11 0 0 0 5.5 5.5l1.5-2.5L20 15v4a1 1 0 0 1-1 1A15 15 0 0 1 4 5a1 1 0 0 1 1-1',
  flag: 'M5 21V4h14l-3 5 3 5H5',
};

export type IconName = keyof typeof ICONS;

export const Icon = ({ name }: { name: IconName }): JSX.Element => (
  <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
    <path d={ICONS[name]} />
  </svg>
);

/** Every Unicode emoji, from Emojibase. It is large, and so is only ever imported on demand. */
import { normaliseEmoji } from '@eludris/client';
import all from 'emojibase-data/en/compact.json';
import shortcodes from 'emojibase-data/en/shortcodes/emojibase.json';
import { kept } from '../store/kept';
import { bestMatches } from '../ui/matching';

export interface Entry {
  label: string;
  group: number;
  /** As between colons. */
  codes: string[];
  tags: string[];
  /** The yellow one, and then the five skin tones if it has them. */
  forms: string[];
}

/** By Emojibase's numbers. 2 holds only the parts that others are made of. */
export const GROUPS: [number, string][] = [
  [0, 'Smileys'],
  [1, 'People'],
  [3, 'Nature'],
  [4, 'Food'],
  [5, 'Places'],
  [6, 'Activities'],
  [7, 'Objects'],
  [8, 'Symbols'],
  [9, 'Flags'],
];

const TONES = ['1F3FB', '1F3FC', '1F3FD', '1F3FE', '1F3FF'];

export const ENTRIES: Entry[] = all
  .filter(({ group }) => GROUPS.some(([number]) => number === group))
  .sort((a, b) => (a.order ?? 0) - (b.order ?? 0))
  .map(({ label, group = 0, hexcode, tags = [], unicode, skins = [] }) => {
    // An emoji of two people has a form for each pair of tones.
    const toned = TONES.flatMap(
      (tone) =>
        skins.find((skin) => TONES.every((each) => skin.hexcode.includes(each) === (each === tone)))
          ?.unicode ?? [],
    );
    const forms = [unicode, ...toned].map((form) => normaliseEmoji(form) ?? form);
    return { label, group, codes: [shortcodes[hexcode] ?? []].flat(), tags, forms };
  });

export const chosenTone = (): number => Number(kept('skin tone') ?? 0);

export const inTone = ({ forms }: Entry, tone = chosenTone()): string =>
  forms[tone] ?? forms[0] ?? '';

export const findEmojis = (typed: string, limit: number): Entry[] =>
  [
    ...new Set([
      ...bestMatches(ENTRIES, ({ codes, label }) => [...codes, label], typed, limit),
      ...ENTRIES.filter(({ tags }) => tags.includes(typed.toLowerCase())),
    ]),
  ].slice(0, limit);

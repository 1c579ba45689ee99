import type { ReactionEmoji } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { hasTouchKeyboard } from '../store/device';
import { keep, kept } from '../store/kept';
import { emojisAt, type Place } from '../store/lookup';
import { Problem, useAction } from '../ui/actions';
import { isForInputMethod } from '../ui/choice-list';
import { bestMatches } from '../ui/matching';
import { chosenTone, ENTRIES, findEmojis, GROUPS, inTone, type Entry } from './catalogue';
import { asText, EmojiView } from './emoji-view';

const MAX_FOUND = 120;
const MAX_RECENT = 16;
const TONE_NAMES = ['Yellow', 'Light', 'Medium-light', 'Medium', 'Medium-dark', 'Dark'];

export interface PickerProps {
  place: Place;
  onPick: (emoji: ReactionEmoji) => unknown;
}

interface Option {
  label: string;
  emoji: ReactionEmoji;
}

const recentLabels = (): string[] => (kept('recent emojis') as string[] | undefined) ?? [];

/** One of the buttons is in the tab order, and the arrow keys reach the others. */
function moveInGrid(event: KeyboardEvent): void {
  const grid = event.currentTarget as HTMLElement;
  const columns = getComputedStyle(grid).gridTemplateColumns.split(' ').length;
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[event.key];
  if (!step) return;
  event.preventDefault();
  const buttons = [...grid.querySelectorAll('button')];
  buttons[buttons.indexOf(event.target as HTMLButtonElement) + step]?.focus();
}

function sectionsOf(place: Place, query: string, tone: number): [string, Option[]][] {
  const standard = (entry: Entry): Option => ({
    label: entry.label,
    emoji: { type: 'UNICODE', emoji: inTone(entry, tone) },
  });
  const custom = bestMatches(emojisAt(place), ({ name }) => [name], query, Infinity).map(
    (found): Option => {
      const emoji = { type: 'CUSTOM', emoji: found } as const;
      return { label: asText(emoji), emoji };
    },
  );
  if (query) return [['Found', [...custom, ...findEmojis(query, MAX_FOUND).map(standard)]]];
  const groups = GROUPS.map(([number, name]): [string, Option[]] => [
    name,
    ENTRIES.filter(({ group }) => group === number).map(standard),
  ]);
  const every = [...custom, ...groups.flatMap(([, options]) => options)];
  const recent = recentLabels().flatMap(
    (label) => every.find((each) => each.label === label) ?? [],
  );
  return [['Recent', recent], ['Custom', custom], ...groups];
}

export function Picker({ place, onPick }: PickerProps): JSX.Element {
  const [query, setQuery] = useState('');
  const [tone, setTone] = useState(chosenTone);
  const { run, error } = useAction();
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => void (hasTouchKeyboard() || field.current?.focus()), []);

  const sections = sectionsOf(place, query.trim().replace(/^:|:$/g, ''), tone).filter(
    ([, options]) => options.length > 0,
  );
  function pick({ label, emoji }: Option): void {
    keep('recent emojis', [...new Set([label, ...recentLabels()])].slice(0, MAX_RECENT));
    run(() => onPick(emoji));
  }
  function onKeyDown(event: KeyboardEvent): void {
    const first = sections[0]?.[1][0];
    if (event.key !== 'Enter' || isForInputMethod(event) || !first) return;
    event.preventDefault();
    pick(first);
  }

  return (
    <>
      <div class="row">
        <input
          ref={field}
          class="grow"
          type="search"
          aria-label="Find an emoji"
          placeholder="Find an emoji"
          value={query}
          onInput={({ currentTarget }) => setQuery(currentTarget.value)}
          onKeyDown={onKeyDown}
        />
        <select
          aria-label="Skin tone"
          value={tone}
          onChange={({ currentTarget }) => {
            keep('skin tone', currentTarget.selectedIndex);
            setTone(currentTarget.selectedIndex);
          }}
        >
          {TONE_NAMES.map((name, at) => (
            <option key={name} value={at} aria-label={name}>
              ✋{at > 0 && String.fromCodePoint(0x1f3fa + at)}
            </option>
          ))}
        </select>
      </div>
      <Problem error={error} />
      <div class="sections">
        {sections.length === 0 && <p class="muted">No emoji has that name.</p>}
        {sections.map(([name, options]) => (
          <section key={name}>
            <h3>{name}</h3>
            <div class="emoji-grid" onKeyDown={moveInGrid}>
              {options.map((option, at) => (
                <button
                  type="button"
                  class="quiet"
                  tabIndex={at === 0 ? 0 : -1}
                  aria-label={option.label}
                  title={option.label}
                  onClick={() => pick(option)}
                >
                  <EmojiView emoji={option.emoji} />
                </button>
              ))}
            </div>
          </section>
        ))}
      </div>
    </>
  );
}

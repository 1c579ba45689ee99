/** The form for a command's options, or for the fields that a bot asks for. */
import { channelsOf, type Choice, type CommandOption, type Interaction } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';
import { nameOf, peopleAt, type Place } from '../store/lookup';
import { isForInputMethod, useChoiceList } from '../ui/choice-list';
import { Form } from '../ui/forms';
import { bestMatches } from '../ui/matching';

const MAX_PEOPLE = 6;
/** The bot is asked once typing has paused for this long. */
const PAUSE_MS = 350;

type Options = Interaction['options'];
type Value = Choice['value'];

interface FieldProps {
  id: string;
  option: CommandOption;
  onValue: (value: Value | undefined) => void;
}

function fixedChoices({ type, choices }: CommandOption, { sphere }: Place): Choice[] | undefined {
  if (choices) return choices;
  if (type === 'BOOLEAN')
    return [true, false].map((value) => ({ label: value ? 'Yes' : 'No', value }));
  if (type !== 'CHANNEL' && type !== 'ROLE') return undefined;
  const named = sphere && (type === 'ROLE' ? sphere.roles : channelsOf(sphere));
  return named?.map(({ id, name }) => ({ label: name, value: id })) ?? [];
}

const Picked = ({
  id,
  option,
  choices,
  onValue,
}: FieldProps & { choices: Choice[] }): JSX.Element => (
  <select
    id={id}
    required={option.required}
    onChange={({ currentTarget }) => onValue(choices[currentTarget.selectedIndex - 1]?.value)}
  >
    <option value="" />
    {choices.map(({ label }, at) => (
      <option value={at}>{label}</option>
    ))}
  </select>
);

function Typed(
  props: FieldProps & { place: Place; suggest?: (typed: string) => Promise<Choice[]> },
): JSX.Element {
  const { id, option, place, onValue, suggest } = props;
  const { type, required } = option;
  const [text, setText] = useState('');
  // What suggestions are wanted for, which is nothing once one has been taken.
  const [query, setQuery] = useState<string>();
  const [suggested, setSuggested] = useState<Choice[]>([]);
  useEffect(() => {
    if (query === undefined || !suggest) return undefined;
    let isWanted = true;
    const show = (found: Choice[]) => isWanted && setSuggested(found);
    const timer = setTimeout(() => void suggest(query).then(show, () => show([])), PAUSE_MS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [query]);

  const people = type === 'USER' ? peopleAt(place) : [];
  const named = bestMatches(
    people,
    (user) => [user.username, nameOf(user, place.sphere)],
    query ?? '',
    MAX_PEOPLE,
  );
  function enter(typed: string): void {
    setText(typed);
    const number =
      type === 'USER'
        ? people.find(({ username }) => username === typed.trim())?.id
        : Number(typed);
    // What is no number goes as it is, and the server says what is wrong with it.
    onValue(
      typed.trim() === ''
        ? undefined
        : type !== 'STRING' && Number.isFinite(number)
          ? number
          : typed,
    );
  }
  const found = [
    ...named.map(({ username }) => ({ label: `@${username}`, value: username })),
    ...suggested,
  ];
  const { list, onKeyDown, aria } = useChoiceList(
    'Suggestions',
    (query === undefined ? [] : found).map(({ label, value }, key) => ({
      key,
      view: <bdi>{label}</bdi>,
      choose() {
        enter(`${value}`);
        setQuery(undefined);
      },
    })),
    text,
  );
  return (
    <>
      <input
        {...{ id, required, ...aria }}
        autocomplete="off"
        value={text}
        onFocus={() => setQuery(text)}
        onBlur={() => setTimeout(() => setQuery(undefined), PAUSE_MS)}
        onInput={({ currentTarget: { value } }) => {
          enter(value);
          setQuery(value);
        }}
        onKeyDown={(event) => event.key === 'Tab' || isForInputMethod(event) || onKeyDown(event)}
      />
      {list}
    </>
  );
}

export function OptionsForm(props: {
  place: Place;
  options: CommandOption[];
  submit: string;
  onSubmit: (values: Options) => unknown;
  complete?: (focused: string, values: Options) => Promise<Choice[]>;
}): JSX.Element {
  const { place, options, submit, onSubmit, complete } = props;
  const [prefix, box] = [useId(), useRef<HTMLDivElement>(null)];
  const [values] = useState(() => new Map<string, Value>());
  useEffect(() => box.current?.querySelector<HTMLElement>('input, select, button')?.focus(), []);
  return (
    <div ref={box}>
      <Form submit={submit} done=" " onSubmit={() => onSubmit(Object.fromEntries(values))}>
        {options.map((option) => {
          const { name, description, required, completes } = option;
          const [id, choices] = [`${prefix}-${name}`, fixedChoices(option, place)];
          const onValue = (value: Value | undefined) =>
            value === undefined ? values.delete(name) : values.set(name, value);
          const suggest =
            completes && complete
              ? (typed: string) => complete(name, { ...Object.fromEntries(values), [name]: typed })
              : undefined;
          return (
            <div key={name} class="field">
              <label for={id}>{required ? name : `${name} (optional)`}</label>
              {description && <small class="muted">{description}</small>}
              {choices ? (
                <Picked {...{ id, option, choices, onValue }} />
              ) : (
                <Typed {...{ id, option, place, suggest, onValue }} />
              )}
            </div>
          );
        })}
      </Form>
    </div>
  );
}

import { inputBreaks } from '../breaks';
import type { CommandShape, Input, Surface } from './surface';

function* stricterInput(old: Input, now: Input, at: string): Generator<string> {
  if (now.required && !old.required) yield `${at} is now required`;
  if (now.variadic !== old.variadic) yield `${at} takes another number of values`;
  if (now.choices && !old.choices) yield `${at} now takes only some values`;
  for (const choice of old.choices ?? [])
    if (now.choices?.includes(choice) === false) yield `${at} lost "${choice}"`;
}

function* commandBreaks(old: CommandShape, now: CommandShape, at: string): Generator<string> {
  if (old.default && now.default !== old.default) yield `${at} no longer runs ${old.default}`;
  const [were, are] = [old, now].map((command) => ({
    ...Object.fromEntries(command.arguments.map((each, index) => [`argument ${index + 1}`, each])),
    ...command.flags,
  })) as [Record<string, Input>, Record<string, Input>];
  for (const [name, was] of Object.entries(were)) {
    if (are[name]) yield* stricterInput(was, are[name], `${at} ${name}`);
    else yield `${at} ${name} is gone`;
  }
  for (const [name, { required }] of Object.entries(are))
    if (required && !were[name]) yield `${at} ${name} is now required`;
  for (const [flag, { value }] of Object.entries(old.flags)) {
    const current = now.flags[flag]?.value ?? value;
    if (current !== value && !(value === 'required' && current === 'optional'))
      yield `${at} ${flag} ${current === 'none' ? 'no longer takes' : 'now takes'} a value`;
  }
}

function* breaks(before: Surface, after: Surface): Generator<string> {
  for (const [library, { values }] of Object.entries(before.libraries)) {
    for (const [name, kind] of Object.entries(values)) {
      const current = after.libraries[library]?.values[name];
      if (current !== kind) yield `${library} ${name} is ${current ? `now a ${current}` : 'gone'}`;
    }
  }
  for (const [words, old] of Object.entries(before.commands)) {
    const now = after.commands[words];
    if (now) yield* commandBreaks(old, now, words);
    else yield `${words} is gone`;
  }
  yield* inputBreaks(before.settings, after.settings, 'Eludris.toml');
  for (const name of before.variables)
    if (!after.variables.includes(name)) yield `.env ${name} is gone`;
}

/** Every change that could break an import, a command line or a config file. */
export const surfaceBreaks = (before: Surface, after: Surface): string[] => [
  ...breaks(before, after),
];

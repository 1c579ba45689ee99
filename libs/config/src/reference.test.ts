import { readFileSync } from 'node:fs';
import { VARIABLES } from './deployment';
import { SettingsFile } from './schema';

const reference = readFileSync('docs/configuration.md', 'utf8');

function namesUnder(heading) {
  const [section] = reference.split(`\n${heading}\n`)[1].split('\n#');
  return section.match(/(?<=^\| `)[^`]+/gm).sort();
}

// Rate limits have a section of their own, so their tables count as one key each.
const keysOf = ({ properties, patternProperties }) =>
  Object.entries(properties ?? { '<id>': Object.values(patternProperties)[0] }).flatMap(
    ([key, schema]) =>
      (schema.properties ?? schema.patternProperties) && !key.startsWith('rate_limit')
        ? keysOf(schema).map((inner) => `${key}.${inner}`)
        : key,
  );

it('documents exactly the keys that Eludris.toml takes', () => {
  expect(namesUnder('## Eludris.toml')).toEqual(keysOf(SettingsFile).sort());
});

it('documents exactly the variables that we read', () => {
  expect(namesUnder('## .env')).toEqual([...VARIABLES].sort());
});

import { explain, pathOf, schemaErrors } from '@eludris/todel';
import { SettingsFile } from './schema';
import { SetupError } from './setup-error';
import { likelyMeant } from './suggest';
import { isTable, lineOfKey, parseToml } from './toml-source';
import { VALUE_RULES } from './value-rules';

interface Fault {
  path: string[];
  cause: string;
}

interface SchemaNode {
  rule?: string;
  properties?: Record<string, SchemaNode>;
  /** For a table whose keys the operator chooses. */
  patternProperties?: Record<string, SchemaNode>;
}

const MAX_FAULTS_SHOWN = 10;

/** Up to 0.3.1, `rate_limit` was spelt as one word. */
function renameOldKeys(table: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(table).map(([key, value]) => [
      key.replace(/^ratelimit(s?)$/, 'rate_limit$1'),
      isTable(value) && !Array.isArray(value) ? renameOldKeys(value) : value,
    ]),
  );
}

function keyPaths({ properties = {} }: SchemaNode): string[][] {
  return Object.entries(properties).flatMap(([key, child]) => [
    [key],
    ...keyPaths(child).map((path) => [key, ...path]),
  ]);
}

function unknownKey(key: string, { properties = {}, patternProperties }: SchemaNode): string {
  if (patternProperties) return 'must be named with 1 to 32 of a-z, 0-9, _ and -.';
  const sibling = likelyMeant(key.toLowerCase(), Object.keys(properties));
  if (sibling) return `is not a setting. Did you mean ${sibling}?`;
  const elsewhere = keyPaths(SettingsFile as SchemaNode).find((path) => path.at(-1) === key);
  if (!elsewhere) return 'is not a setting.';
  const home = elsewhere.slice(0, -1).join('.');
  return `is not a setting. ${key} belongs ${home ? `under [${home}]` : 'above the first table'}.`;
}

function schemaFaults(values: unknown): Fault[] {
  return schemaErrors(SettingsFile, values).map((error) => {
    const path = pathOf(error);
    return error.keyword === 'additionalProperties'
      ? { path, cause: unknownKey(path.at(-1) ?? '', error.parentSchema as SchemaNode) }
      : { path, cause: `${explain(error).replace('an object', 'a table')}.` };
  });
}

function ruleFaults(schema: SchemaNode, value: unknown, path: string[] = []): Fault[] {
  if (typeof value === 'string' || typeof value === 'number' || Array.isArray(value)) {
    const cause = VALUE_RULES[schema.rule ?? '']?.(value);
    return cause ? [{ path, cause: `${cause}.` }] : [];
  }
  const [anyChild] = Object.values(schema.patternProperties ?? {});
  return Object.entries(isTable(value) ? value : {}).flatMap(([key, inner]) => {
    const child = anyChild ?? schema.properties?.[key];
    return child ? ruleFaults(child, inner, [...path, key]) : [];
  });
}

/** A browser makes no connection at all when a TURN server has no credentials. */
function uselessTurn({ voice }: Partial<SettingsFile>): Fault[] {
  const turn = voice?.turn;
  return turn && !turn.secret && !(turn.username && turn.password)
    ? [{ path: ['voice', 'turn'], cause: 'needs a secret, or a username and a password.' }]
    : [];
}

function lockOut({ sign_in }: Partial<SettingsFile>): Fault[] {
  return sign_in?.passwords === false && Object.keys(sign_in.providers ?? {}).length === 0
    ? [
        {
          path: ['sign_in', 'passwords'],
          cause: 'can be false only with a provider, or nobody could log in.',
        },
      ]
    : [];
}

function cutOff({ federation, outbound }: Partial<SettingsFile>): Fault[] {
  return (federation?.mode ?? 'off') !== 'off' && outbound?.enabled === false
    ? [{ path: ['federation', 'mode'], cause: 'needs outbound.enabled, to reach other instances.' }]
    : [];
}

/** Parses and checks the text of an Eludris.toml, reporting all its faults at once. */
export function parseSettingsFile(file: string, text: string): SettingsFile {
  const values = renameOldKeys(parseToml(file, text));
  const faults = [
    ...schemaFaults(values),
    ...ruleFaults(SettingsFile as SchemaNode, values),
    ...lockOut(values),
    ...uselessTurn(values),
    ...cutOff(values),
  ];
  if (faults.length === 0) return values as SettingsFile;

  const lines = faults
    .slice(0, MAX_FAULTS_SHOWN)
    .map(({ path, cause }) => `${file}, line ${lineOfKey(text, path)}: ${path.join('.')} ${cause}`);
  throw new SetupError(lines);
}

// What a built checkout offers to programs and operators, besides its API documents.
import { readFileSync } from 'node:fs';
import { run } from '@eludris/testing';
import { build } from 'esbuild';
import type { Schema } from '../documents';

export interface Input {
  /** For a flag, that it must be given. */
  required: boolean;
  variadic: boolean;
  choices?: string[];
}

export interface CommandShape {
  /** The subcommand that runs when none is named. */
  default?: string;
  arguments: Input[];
  /** By each of their spellings. Hidden ones too: a host's command passes them to its containers. */
  flags: Record<string, Input & { value: 'none' | 'optional' | 'required' }>;
}

export interface Surface {
  /** By import specifier: the declarations' path, and the `typeof` of each export. */
  libraries: Record<string, { types: string; values: Record<string, string> }>;
  /** By the words that run them. */
  commands: Record<string, CommandShape>;
  settings: Schema;
  /** Those that the services read from .env, and those that Compose does. */
  variables: string[];
}

/** Loads the command as it is built, and prints its declarations in place of running it. */
const PRINT_COMMANDS = `
  import { Command } from 'commander';
  const shapesOf = (command, above) => [command.name(), ...command.aliases()].flatMap((name) => {
    const words = [...above, name];
    const flags = command.options.flatMap((option) =>
      [option.short, option.long].filter(Boolean).map((flag) => [flag, {
        required: option.mandatory,
        variadic: option.variadic,
        choices: option.argChoices,
        value: option.required ? 'required' : option.optional ? 'optional' : 'none',
      }]));
    const shape = {
      default: command._defaultCommandName ?? undefined,
      arguments: command.registeredArguments.map(({ required, variadic, argChoices }) =>
        ({ required, variadic, choices: argChoices })),
      flags: Object.fromEntries(flags),
    };
    return [[words.join(' '), shape], ...command.commands.flatMap((each) => shapesOf(each, words))];
  });
  Command.prototype.parseAsync = function () {
    console.log(JSON.stringify(Object.fromEntries(shapesOf(this, []))));
  };
  await import('./dist/eludris.js');`;

const PRINT_LIBRARIES = `
  const { name, exports } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
  const kindsIn = (module, prefix = '') => Object.entries(module).flatMap(([key, value]) => [
    [prefix + key, typeof value],
    ...(/^v\\d+$/.test(key) ? kindsIn(value, key + '.') : []),
  ]);
  const libraries = {};
  for (const [path, { types }] of Object.entries(exports)) {
    const specifier = name + path.slice(1);
    if (types)
      libraries[specifier] = { types, values: Object.fromEntries(kindsIn(await import(specifier))) };
  }
  console.log(JSON.stringify(libraries));`;

const PRINT_CONFIG = `
  import { VARIABLES } from './libs/config/src/deployment';
  import { SettingsFile } from './libs/config/src/schema';
  console.log(JSON.stringify({ settings: SettingsFile, variables: VARIABLES }));`;

async function printedBy<Value>(script: string): Promise<Value> {
  const { status, output } = await run(process.execPath, ['--input-type=module', '-e', script]);
  if (status !== 0) throw new Error(output);
  return JSON.parse(output) as Value;
}

async function readConfig(): Promise<Pick<Surface, 'settings' | 'variables'>> {
  const { outputFiles } = await build({
    absWorkingDir: process.cwd(),
    stdin: { contents: PRINT_CONFIG, resolveDir: process.cwd() },
    tsconfig: 'tsconfig.base.json',
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    write: false,
  });
  const { settings, variables } = await printedBy<Surface>(outputFiles[0]?.text ?? '');
  const composed = readFileSync('docker/docker-compose.yml', 'utf8').match(/(?<=\$\{)\w+/g) ?? [];
  return { settings, variables: [...new Set([...variables, ...composed])].sort() };
}

/** Of the checkout in the working folder. */
export async function readSurface(): Promise<Surface> {
  return {
    libraries: await printedBy(PRINT_LIBRARIES),
    commands: await printedBy(PRINT_COMMANDS),
    ...(await readConfig()),
  };
}

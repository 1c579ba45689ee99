import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { SetupError } from '@eludris/config';
import type { Command } from 'commander';
import { instanceFolder, isDeployed } from '../compose/folder';

export const namedFolder = (command: Command): string | undefined =>
  command.optsWithGlobals<{ dir?: string }>().dir;

/** A path from the command line, fixed before we change to the instance's folder. */
export const absolute = (path: string): string => (path === '-' ? path : resolve(path));

export function enter(folder: string, { create = false } = {}): void {
  try {
    if (create) mkdirSync(folder, { recursive: true });
    process.chdir(folder);
  } catch {
    throw new SetupError(`Cannot open the folder ${folder}.`);
  }
}

/** Changes to the instance's folder, and says whether it runs in containers. */
export function enterInstance(command: Command, options?: { create: boolean }): boolean {
  enter(instanceFolder(namedFolder(command)), options);
  return isDeployed();
}

/** For a command that a deployed instance's container can run just as it was typed. */
export async function hereOrInContainer(
  command: Command,
  here: () => Promise<void>,
): Promise<void> {
  if (!enterInstance(command)) return here();
  const words = [];
  for (let level = command; level.parent; level = level.parent) words.unshift(level.name());
  const flags = command.options.flatMap((option) => {
    const value: unknown = command.getOptionValue(option.attributeName());
    if (value === true) return [option.long ?? ''];
    return typeof value === 'string' ? [`${option.long ?? ''}=${value}`] : [];
  });
  const { inContainer } = await import('../compose/docker');
  const input = flags.some((flag) => flag.endsWith('-stdin')) ? process.stdin : undefined;
  await inContainer([...words, ...flags, '--', ...command.args], { input });
}

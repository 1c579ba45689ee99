import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { SetupError } from '@eludris/config';
import { relay } from '../output';
import { INCOMPLETE } from '../progress';

export function requireDocker(): void {
  if (spawnSync('docker', ['compose', 'version']).status === 0) return;
  throw new SetupError(
    'This needs Docker with its Compose plugin, and "docker compose version" does not work. ' +
      'To run without Docker, use "eludris start".',
  );
}

interface Streams {
  input?: Readable;
  output?: Writable;
}

/** Runs `docker compose` in the current folder, where it also finds .env and any override file. */
export async function compose(args: string[], { input, output }: Streams = {}): Promise<void> {
  requireDocker();
  // Only these show what a container says, which may be an older release or another program.
  const isRelayed = args[0] === 'logs' || args[0] === 'run';
  // eslint-disable-next-line no-restricted-syntax -- Docker draws its own progress.
  const printed = isRelayed ? 'pipe' : 'inherit';
  const child = spawn('docker', ['compose', ...args], {
    stdio: [input ? 'pipe' : 'ignore', output ? 'pipe' : printed, printed],
  });
  if (!output) relay(child.stdout, 'stdout');
  relay(child.stderr, 'stderr');
  // A command that fails stops reading, and its status tells us more than the broken pipe.
  if (input && child.stdin) pipeline(input, child.stdin).catch(() => undefined);
  const [[status]] = (await Promise.all([
    once(child, 'close'),
    output && child.stdout && pipeline(child.stdout, output),
  ])) as [[number | null], unknown];

  if (status === INCOMPLETE && args[0] === 'run') process.exitCode = INCOMPLETE;
  else if (status !== 0)
    throw new SetupError(`"docker compose ${args[0] ?? ''}" failed, as shown above.`);
}

/** Runs an `eludris` command in a fresh container, with the instance's database and files. */
export const inContainer = (
  args: string[],
  options: Streams & { volume?: string } = {},
): Promise<void> =>
  compose(
    [
      'run',
      '--rm',
      '-T',
      ...(options.volume ? ['--volume', options.volume] : []),
      'effis',
      ...args,
    ],
    options,
  );

/** Builds what is missing, starts everything, and returns when all health checks pass. */
export async function bringUp(): Promise<void> {
  await compose(['up', '--detach', '--wait', '--remove-orphans']).catch((error: unknown) => {
    if (!(error instanceof SetupError)) throw error;
    throw new SetupError(`${error.message} "eludris logs" shows what the services say.`);
  });
}

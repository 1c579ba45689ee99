import { spawn, type ChildProcess } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';
import { onCleanUp } from './cleanup';
import { Changes } from './waiting';

const PORTS_PER_WORKER = 300;
const usedPorts = new Set<number>();

/**
 * Each jest worker has its own range, below the ports that the kernel hands out. So nothing
 * takes a port between our choosing it and a service listening on it, or during a restart.
 * The ranges start where the parent's ID says, so that two runs on one machine rarely meet.
 */
export async function freePort(): Promise<number> {
  const range = (process.ppid + Number(process.env.JEST_WORKER_ID ?? 0)) % 70;
  const first = 10_000 + range * PORTS_PER_WORKER;
  for (let attempt = 0; attempt < 10 * PORTS_PER_WORKER; attempt++) {
    const port = first + randomInt(PORTS_PER_WORKER);
    if (usedPorts.has(port)) continue;
    const isFree = await new Promise((resolve) => {
      const probe = createServer().once('error', () => resolve(false));
      probe.listen(port, '127.0.0.1', () => probe.close(() => resolve(true)));
    });
    if (!isFree || usedPorts.has(port)) continue;
    usedPorts.add(port);
    onCleanUp(() => usedPorts.delete(port));
    return port;
  }
  throw new Error('No free port');
}

export interface ProcessOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  input?: string | Buffer;
}

/** Debian keeps servers out of an ordinary user's PATH. */
export const SEARCH_PATH = `${process.env.PATH ?? ''}:/usr/sbin:/usr/local/sbin`;

export class TestProcess {
  /** Standard output and standard error together. */
  output = '';
  /** The exit status, or the signal that ended the process. */
  readonly exited: Promise<number | string>;
  private hasExited = false;
  private readonly child: ChildProcess;
  private readonly changes = new Changes();

  constructor(command: string, args: string[], { cwd, env, input }: ProcessOptions = {}) {
    // Not our whole environment: a developer's DATABASE_URL must never reach a test.
    this.child = spawn(command, args, { cwd, env: { PATH: SEARCH_PATH, ...env } });
    this.child.stdin?.on('error', () => undefined).end(input);
    const record = (text: string): void => {
      this.output += text;
      this.changes.notify();
    };
    this.child.stdout?.setEncoding('utf8').on('data', record);
    this.child.stderr?.setEncoding('utf8').on('data', record);
    this.child.on('error', (error) => record(error.message));
    this.exited = new Promise((resolve) => {
      this.child.on('close', (status, signal) => {
        this.hasExited = true;
        this.changes.notify();
        resolve(status ?? signal ?? 1);
      });
    });
    onCleanUp(() => this.stop('SIGKILL'));
  }

  get pid(): number {
    return this.child.pid ?? -1;
  }

  async printed(pattern: RegExp): Promise<void> {
    await this.changes.until(
      () => {
        if (pattern.test(this.output)) return true;
        if (this.hasExited) throw new Error(`Exited before ${pattern.source}:\n${this.output}`);
        return undefined;
      },
      () => `${pattern.source} in:\n${this.output}`,
    );
  }

  signal(signal: NodeJS.Signals): void {
    this.child.kill(signal);
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | string> {
    this.signal(signal);
    return this.exited;
  }
}

export interface Outcome {
  status: number | string;
  output: string;
}

export async function run(
  command: string,
  args: string[],
  options?: ProcessOptions,
): Promise<Outcome> {
  const child = new TestProcess(command, args, options);
  return { status: await child.exited, output: child.output };
}

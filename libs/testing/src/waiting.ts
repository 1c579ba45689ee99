import { setTimeout as sleep } from 'node:timers/promises';

/** Long enough for a busy machine. A test that passes never waits this out. */
export const PATIENCE_MS = 45_000;

/** Repeats a check until it stops throwing, for states that announce themselves by no event. */
export async function eventually<Result>(check: () => Result | Promise<Result>): Promise<Result> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(40);
    }
  }
}

/** Lets one side wait for a condition that the other side's events bring about. */
export class Changes {
  private readonly watchers = new Set<() => void>();

  readonly notify = (): void => {
    for (const watcher of [...this.watchers]) watcher();
  };

  /** Resolves with the first value that `look` gives. `look` throws once none can come. */
  async until<Value>(look: () => Value | undefined, describe: () => string): Promise<Value> {
    const deadline = Date.now() + PATIENCE_MS;
    for (;;) {
      const value = look();
      if (value !== undefined) return value;
      if (Date.now() >= deadline) throw new Error(`Timed out waiting for ${describe()}`);
      await new Promise<void>((resolve) => {
        const wake = (): void => {
          clearTimeout(timer);
          this.watchers.delete(wake);
          resolve();
        };
        const timer = setTimeout(wake, deadline - Date.now());
        this.watchers.add(wake);
      });
    }
  }
}

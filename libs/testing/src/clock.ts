import type { TestInstance } from './instance';

/**
 * Makes the instance's processes believe that it is `time` now, from their next start on. Pinned
 * timeouts, invites, audit entries and events then have the same age whenever a test runs.
 */
export function setClock(instance: TestInstance, time: number): void {
  const script = `
    const { now } = Date;
    Date.now = () => now() + ${time - Date.now()};
    globalThis.Date = new Proxy(Date, {
      construct: (Real, args, target) =>
        Reflect.construct(Real, args.length ? args : [Date.now()], target),
    });`;
  instance.env.NODE_OPTIONS = `--import=data:text/javascript,${encodeURIComponent(script)}`;
}

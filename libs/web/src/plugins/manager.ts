/** Revolt's Plugin API, `state.plugins`. It is loaded only where the operator has turned plugins on. */
import { changed } from '../store/changes';
import { clearingOut, home } from '../store/home';
import { pluginFailures } from './hooks';
import {
  forgetManifest,
  nameOf,
  readManifest,
  storedManifest,
  storedManifests,
  storeManifest,
  type Manifest,
} from './manifests';
import { evaluate, Running, sourceOf } from './running';

/** The way out for someone whose plugin breaks the page. */
export const startsWithout = new URLSearchParams(location.search).get('plugins') === 'off';

const running = new Map<string, Running>();

export const isRunning = (name: string): boolean => running.has(name);

function blame(name: string, error: unknown): void {
  console.warn(`The plugin ${name} has thrown`, error);
  if (!pluginFailures.has(name))
    pluginFailures.set(name, error instanceof Error ? error.message : String(error));
  changed();
}

function stop(name: string): void {
  const plugin = running.get(name);
  running.delete(name);
  new Promise((resolve) => resolve(plugin?.stop())).catch((error: unknown) => blame(name, error));
  changed();
}

function start(manifest: Manifest): void {
  const name = nameOf(manifest);
  stop(name);
  pluginFailures.delete(name);
  function fail(error: unknown): void {
    if (running.get(name) !== plugin) return;
    blame(name, error);
    stop(name);
  }
  const plugin = new Running(fail);
  running.set(name, plugin);
  function adopt(instance: unknown): void {
    const { onUnload } = (instance ?? {}) as { onUnload?: () => unknown };
    plugin.onUnload = onUnload?.bind(instance);
    // It was unloaded while it was still starting.
    if (running.get(name) !== plugin) plugin.onUnload?.();
  }
  try {
    const entrypoint = evaluate(manifest.entrypoint, name);
    if (typeof entrypoint !== 'function') throw new Error('Its entrypoint is not a function');
    const instance = (entrypoint as (state: object) => unknown)({ ...plugin.state, plugins });
    if (instance instanceof Promise) instance.then(adopt).catch(fail);
    else adopt(instance);
  } catch (error) {
    fail(error);
  }
}

function setEnabled(name: string, enabled: boolean): Manifest {
  const manifest = storedManifest(name);
  if (!manifest) throw new Error(`There is no plugin ${name}.`);
  storeManifest({ ...manifest, enabled });
  return manifest;
}

export const plugins = {
  /** In place of any with the same namespace and id. */
  add(given: unknown): void {
    const manifest = readManifest(given);
    storeManifest(manifest);
    if (manifest.enabled) start(manifest);
    else stop(nameOf(manifest));
  },
  remove(namespace: string, id: string): void {
    const name = nameOf({ namespace, id });
    forgetManifest(name);
    pluginFailures.delete(name);
    stop(name);
  },
  /** Revolt's manual also calls it with a manifest. */
  load(namespace: string | object, id = ''): void {
    if (typeof namespace === 'string') start(setEnabled(nameOf({ namespace, id }), true));
    else plugins.add(namespace);
  },
  unload(namespace: string, id: string): void {
    const name = nameOf({ namespace, id });
    setEnabled(name, false);
    stop(name);
  },
  reset(): void {
    for (const { namespace, id } of storedManifests()) plugins.remove(namespace, id);
  },
};

/** For what a plugin throws from a timer or a listener of its own. */
function blameByStack(error: unknown, event: Event): void {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  const name = [...running.keys()].find((each) => stack.includes(sourceOf(each)));
  if (name === undefined) return;
  event.preventDefault();
  blame(name, error);
  stop(name);
}

addEventListener('error', (event) => blameByStack(event.error, event));
addEventListener('unhandledrejection', (event) => blameByStack(event.reason, event));
Object.assign(globalThis, { state: { ...new Running(console.error).state, plugins } });

let hasStarted = false;

export function startPlugins(): void {
  if (hasStarted || startsWithout || !home.state) return;
  hasStarted = true;
  for (const manifest of storedManifests()) if (manifest.enabled) start(manifest);
}

// Nothing can stop a plugin's code for sure, and it must not see whoever logs in next.
home.on('status', async (status) => {
  if (status !== 'closed') return;
  const names = [...running.keys()];
  names.forEach(stop);
  await Promise.allSettled(clearingOut);
  if (hasStarted || names.length > 0) location.reload();
});

/**
 * The instance that this copy of the modules is for. Each host that the user visits gets a copy of
 * every module that imports this one, and so has stores of its own, which no other's IDs can reach.
 */
import {
  EludrisError,
  type FileData,
  type InstanceClient,
  type InstanceInfo,
  type Snapshot,
  type UploadOptions,
} from '@eludris/client';
import { changed } from './changes';
import { home, session } from './home';
import { hostOfCopy } from './instances';

/** Missing for the home. */
export const host = hostOfCopy(import.meta.url);
export const external = host === undefined ? undefined : home.external(host);
export const client: InstanceClient = external ?? home;

let hostInfo: InstanceInfo | undefined;

export const instanceInfo = (): InstanceInfo | undefined => (external ? hostInfo : session.info);

/** Without it, only the host itself checks its limits. */
export async function loadHostInfo(): Promise<void> {
  hostInfo ??= await client.info().catch(() => undefined);
  changed();
}

/** Nothing that is uploaded here is meant to outlive the message or the profile that it is for. */
export const upload = (file: Blob, options: UploadOptions): Promise<FileData> =>
  client.upload(file, { ...options, transient: true });

/** For screens that are drawn only after the first snapshot. */
export function state(): Snapshot {
  if (!client.state) throw new Error('Not logged in');
  return client.state;
}

/** Whether trying again later may well work. */
export const isPassing = (error: unknown): boolean =>
  error instanceof EludrisError && [0, 500, 502, 503, 504].includes(error.status);

/** Calls back whenever an outage may be over. Gives a function that ends that. */
export function onRecovery(listener: () => void): () => void {
  const stop = client.on('status', (status) => status === 'open' && listener());
  addEventListener('online', listener);
  return () => {
    stop();
    removeEventListener('online', listener);
  };
}

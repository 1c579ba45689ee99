/** The snapshot lists no members. Those of a sphere are loaded, and their presence heard, once it is opened. */
import { MAX_SUBSCRIBED_SPHERES, type Sphere } from '@eludris/client';
import { changed } from './changes';
import { client } from './session';

const RETRY_MS = 3000;

/** The last few that were open, the latest last. A fresh snapshot has other objects for them. */
const opened = new Map<Sphere, Promise<void>>();
client.on('AUTHENTICATED', () => opened.clear());

async function load(sphere: Sphere): Promise<void> {
  await client.subscribe([...opened.keys()].map(({ id }) => id));
  await client.loadMembers(sphere.id);
  changed();
}

/** Resolves once a sphere's members are there, or have failed to load for now. */
export function openMembers(sphere: Sphere): Promise<void> {
  const known = opened.get(sphere);
  opened.delete(sphere);
  for (const oldest of [...opened.keys()].slice(0, 1 - MAX_SUBSCRIBED_SPHERES))
    opened.delete(oldest);
  const retryLater = (): void => {
    setTimeout(() => {
      opened.delete(sphere);
      changed();
    }, RETRY_MS);
  };
  const loading = known ?? Promise.resolve(sphere).then(load).catch(retryLater);
  opened.set(sphere, loading);
  return loading;
}

/** The plugins that this browser keeps for the user. Nothing here leaves it. */
import { shelfFor } from '../store/browser-storage';

const KEY = 'plugin ';
const LIMITS = { plugins: 50, entrypoint: 1_000_000, name: 64 };

/** Revolt's manifest. */
export interface Manifest {
  format: 1;
  version: string;
  namespace: string;
  id: string;
  entrypoint: string;
  enabled?: boolean;
}

const { keep, kept, keptNames } = shelfFor();

export const nameOf = ({ namespace, id }: Pick<Manifest, 'namespace' | 'id'>): string =>
  `${namespace}/${id}`;

export const storedManifest = (name: string): Manifest | undefined =>
  kept(KEY + name) as Manifest | undefined;

export const storedManifests = (): Manifest[] =>
  keptNames(KEY)
    .sort()
    .flatMap((key) => storedManifest(key.slice(KEY.length)) ?? []);

export const forgetManifest = (name: string): void => keep(KEY + name, undefined);

export function storeManifest(manifest: Manifest): void {
  const name = nameOf(manifest);
  if (!storedManifest(name) && keptNames(KEY).length >= LIMITS.plugins)
    throw new Error(`There can be at most ${LIMITS.plugins} plugins.`);
  keep(KEY + name, manifest);
  if (JSON.stringify(storedManifest(name)) !== JSON.stringify(manifest))
    throw new Error(`This browser has no room to keep ${name}.`);
}

export function readManifest(given: unknown): Manifest {
  const fields = (given ?? {}) as Record<string, unknown>;
  function text(field: string, max: number): string {
    const value = fields[field];
    if (typeof value !== 'string' || value === '' || value.length > max)
      throw new Error(`A plugin's ${field} must be a text of 1 to ${max} characters.`);
    return value;
  }
  if ((fields.format ?? 1) !== 1) throw new Error("A plugin's format must be 1.");
  const [namespace, id] = [text('namespace', LIMITS.name), text('id', LIMITS.name)];
  if (id.includes('/')) throw new Error("A plugin's id must not hold a slash.");
  const [version, entrypoint] = [
    text('version', LIMITS.name),
    text('entrypoint', LIMITS.entrypoint),
  ];
  return { format: 1, version, namespace, id, entrypoint, enabled: fields.enabled !== false };
}

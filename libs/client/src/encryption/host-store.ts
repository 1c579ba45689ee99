/** Finds a host's part of the user's store by the host's key, so that its pins outlast its name. */
import type { Visit } from '@eludris/todel';
import { EncryptionError } from '../errors';
import { IN_USE } from './gate';
import { storeWithin } from './storage';
import type { KeyStore } from './types';

const VERSION = 1;

/** Stored for each of a host's fingerprints and names. */
interface Pointer {
  version: number;
  /** The name under which this store first met the host. Its part keeps that label for good. */
  part: string;
}

async function partAt(store: KeyStore, entry: string): Promise<string | undefined> {
  const pointer = (await store.get(entry)) as Pointer | undefined;
  if (pointer && pointer.version !== VERSION)
    throw new EncryptionError(
      'refused',
      `The key store lists hosts in format ${pointer.version}, which this client does not know.`,
    );
  return pointer?.part;
}

/** A store from release 0.2.0 has no pointers, and a part under each name. */
const partNamed = async (store: KeyStore, name: string): Promise<string | undefined> =>
  (await partAt(store, `host name ${name}`)) ??
  ((await storeWithin(store, name).get(IN_USE)) ? name : undefined);

/** A name keeps its part too. The fingerprint is the home's word, and a new one must not wipe the pins either. */
export async function storeOfHost(
  store: KeyStore,
  { instance, fingerprint, first_name }: Pick<Visit, 'instance' | 'fingerprint' | 'first_name'>,
): Promise<KeyStore> {
  const [nameEntry, keyEntry] = [`host name ${instance}`, fingerprint && `host key ${fingerprint}`];
  const byKey = keyEntry ? await partAt(store, keyEntry) : undefined;
  const byName = await partNamed(store, instance);
  if (byKey && byName && byKey !== byName)
    throw new EncryptionError(
      'tampered',
      `${instance} has the key of another instance that this device knows, ${byKey}.`,
    );
  const part =
    byKey ?? byName ?? (first_name ? await partNamed(store, first_name) : undefined) ?? instance;
  for (const entry of [keyEntry, nameEntry])
    if (entry) await store.set(entry, { version: VERSION, part } satisfies Pointer);
  return storeWithin(store, part);
}

/** `generations` may also be their hashes. */
interface KeyVersion {
  generations: string[];
  time: number;
}

/** Whether a device's key takes the place of the instance's. A generation always outdoes those before it. */
export function supersedes(given: KeyVersion, stored: KeyVersion): boolean {
  const more = given.generations.length - stored.generations.length;
  const isOneKey = given.generations.every((each, at) => each === (stored.generations[at] ?? each));
  return isOneKey && more !== 0 ? more > 0 : given.time >= stored.time;
}

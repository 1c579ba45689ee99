/**
 * A full ID is 128 bits: `seconds << 64 | instance << 16 | sequence`. Inside one instance the
 * middle part never changes, so the short form `seconds << 16 | sequence` says as much and fits
 * a JavaScript number.
 */
export type Id = number;

/** The Unix second that IDs count from. */
export const ELUDRIS_EPOCH = 1_650_000_000;

const IDS_PER_SECOND = 65_536;

const secondsAt = (unixMs: number): number =>
  Math.max(0, Math.floor(unixMs / 1000) - ELUDRIS_EPOCH);

/** The 48-bit ID of an instance that is founded at the given time. */
export const instanceIdAt = (unixMs: number): number => secondsAt(unixMs);

/** The smallest ID that can be made in the given second. */
export const firstIdAt = (unixMs: number): Id => secondsAt(unixMs) * IDS_PER_SECOND;

/**
 * The ID that follows `last`. When the clock has stepped back, or a second has run out of
 * sequence numbers, IDs run ahead of the clock until it catches up.
 */
export const nextId = (last: Id, unixMs: number): Id => Math.max(last + 1, firstIdAt(unixMs));

/** When an ID was made, to the second, in Unix milliseconds. */
export const timeOfId = (id: Id): number =>
  (Math.floor(id / IDS_PER_SECOND) + ELUDRIS_EPOCH) * 1000;

export function toFullId(id: Id, instanceId: number): bigint {
  const short = BigInt(id);
  return ((short >> 16n) << 64n) | (BigInt(instanceId) << 16n) | (short & 0xffffn);
}

export const toShortId = (fullId: bigint): Id =>
  Number(((fullId >> 64n) << 16n) | (fullId & 0xffffn));

/** Reads either form in decimal. Gives nothing for an ID that this instance cannot have made. */
export function parseId(text: string, instanceId: number): Id | undefined {
  if (!/^\d{1,39}$/.test(text)) return undefined;
  const value = BigInt(text);
  if (value <= Number.MAX_SAFE_INTEGER) return Number(value);
  const id = toShortId(value);
  return Number.isSafeInteger(id) && toFullId(id, instanceId) === value ? id : undefined;
}

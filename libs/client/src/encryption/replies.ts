/** Verifies the items in a reply or an event, and pins the encrypted places that it shows. */
import type { Comment, Id, Message, Post } from '@eludris/todel';
import type { Api } from '../operations';
import type { Engine } from './engine';
import { declared } from './fields';
import type { Input } from './gate';
import type { Item } from './loaded';
import { itemKindOf, itemsIn, looksEncrypted, partOf, placesIn } from './shown';
import { CALLS, type ItemKind, type Treatment } from './treatments';

interface Circumstances {
  /** Where it was asked for, which counts for more than where it says that it is. */
  placeId?: Id;
  /** The sphere that it is about. */
  sphereId?: Id;
  isLive?: boolean;
}

/** The encrypted sphere in which this device has seen a post or a comment, whatever the instance says of it now. */
export async function sphereOfWritten({ reader, places }: Engine, id: Id): Promise<Id | undefined> {
  const held = reader.loaded.get(id);
  if (held && !('channel' in held.item)) return held.placeId;
  for (const sphereId of places.spheres)
    if ((await reader.sightingsIn(sphereId)).randomIdOf(id)) return sphereId;
  return undefined;
}

async function placeOf(engine: Engine, kind: ItemKind, item: Item): Promise<Id> {
  if (kind === 'message') return (item as Message).channel.id;
  const { id, sphere_id } = item as Post | Comment;
  if (engine.places.isPinned(sphere_id)) return sphere_id;
  return (
    (await sphereOfWritten(engine, kind === 'post' ? id : (item as Comment).post_id)) ?? sphere_id
  );
}

async function openItems(
  engine: Engine,
  kind: ItemKind,
  items: Item[],
  { placeId, isLive }: Circumstances,
): Promise<Item[]> {
  const { places, reader } = engine;
  if (kind === 'message') await places.note((items as Message[]).map(({ channel }) => channel));
  const checked: Item[] = [];
  for (const item of items) {
    const id = placeId ?? (await placeOf(engine, kind, item));
    const isPlain = !places.isPinned(id) && !looksEncrypted(item);
    if (isPlain) reader.loaded.notePlain(item.id);
    checked.push(isPlain ? item : declared(kind, item, id));
  }
  return reader.open(checked, { placeId, isLive });
}

export async function openShown(
  engine: Engine,
  treatment: Treatment,
  whole: unknown,
  circumstances: Circumstances,
): Promise<unknown> {
  await engine.places.noteListed(placesIn(treatment, whole, circumstances.sphereId));
  const [kind, part, { at }] = [itemKindOf(treatment), partOf(treatment, whole), treatment];
  if (!kind || !part) return whole;
  const items = await openItems(engine, kind, itemsIn(treatment, whole), circumstances);
  const opened = Array.isArray(part) ? items : items[0];
  return at === undefined ? opened : { ...(whole as Input), [at]: opened };
}

export async function openReply(
  engine: Engine,
  name: keyof Api,
  input: Input,
  reply: unknown,
): Promise<unknown> {
  const treatment = CALLS[name];
  const { channelId, sphere, sphereId, postId, commentId } = input as Record<
    string,
    Id | string | undefined
  >;
  async function askedPlace(): Promise<Id | undefined> {
    if (channelId !== undefined) return Number(channelId);
    if (sphere !== undefined) return engine.places.sphereIdOf(sphere);
    const id = commentId ?? postId;
    return id === undefined ? undefined : sphereOfWritten(engine, Number(id));
  }
  return openShown(engine, treatment, reply, {
    placeId: itemKindOf(treatment) && (await askedPlace()),
    sphereId: sphereId === undefined ? undefined : Number(sphereId),
  });
}

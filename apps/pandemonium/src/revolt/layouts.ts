/** A server in Revolt lists its channels and categories. Each member is told of those that they see. */
import { admits, loadSpheres, sightOf } from '@eludris/chat';
import type { Queries } from '@eludris/db';
import { layoutOf, toUlid } from '@eludris/revolt';
import { channelsOf, type GatewayEvent, type Id } from '@eludris/todel';
import { Encoded } from '../formats';

/** The sphere whose lists an event changes, if any. */
export function layoutChangedBy(event: GatewayEvent): Id | undefined {
  switch (event.op) {
    case 'SPHERE_CHANNEL_UPDATE':
      return event.d.data.position === undefined ? undefined : event.d.sphere_id;
    case 'SPHERE_CHANNEL_CREATE':
    case 'SPHERE_CHANNEL_DELETE':
    case 'CATEGORY_CREATE':
    case 'CATEGORY_UPDATE':
    case 'CATEGORY_DELETE':
      return event.d.sphere_id;
    default:
      return undefined;
  }
}

/** Gives the ServerUpdate for whoever listens to some topics. Those who see the same channels share it. */
export async function loadLayout(
  db: Queries,
  sphereId: Id,
): Promise<(topics: ReadonlySet<Id>) => Encoded | undefined> {
  const row = await db
    .selectFrom('spheres')
    .selectAll()
    .where('id', '=', sphereId)
    .where('deleted_at', 'is', null)
    .executeTakeFirst();
  // Its owner sees every channel.
  const [sphere] = row
    ? await loadSpheres(db, [row], { userId: row.owner_id, lazyMembers: true })
    : [];
  if (!sphere) return () => undefined;
  const sights = channelsOf(sphere).map((channel) => ({
    id: channel.id,
    sight: sightOf(sphere, channel),
  }));
  const byHidden = new Map<string, Encoded>();
  function updateWithout(hidden: Id[]): Encoded {
    const categories = (sphere?.categories ?? []).map((category) => ({
      ...category,
      channels: category.channels.filter(({ id }) => !hidden.includes(id)),
    }));
    const data = layoutOf({ id: sphereId, categories });
    return new Encoded({ type: 'ServerUpdate', id: toUlid(sphereId), data, clear: [] });
  }
  return (topics) => {
    if (!topics.has(sphereId)) return undefined;
    const hidden = sights.filter(({ sight }) => !admits(sight, topics)).map(({ id }) => id);
    const update = byHidden.get(hidden.join()) ?? updateWithout(hidden);
    byHidden.set(hidden.join(), update);
    return update;
  };
}

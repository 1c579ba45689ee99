import type { Id } from '../ids';
import type { GatewayEvent } from './events';
import type { Snapshot } from './gateway';
import type { Sphere } from './spheres';
import type { User } from './users';

/** Applies an edit in which null clears a key. */
function patch(target: object, changes: object): void {
  for (const [key, value] of Object.entries(changes)) {
    if (value === null) Reflect.deleteProperty(target, key);
    else if (value !== undefined) Reflect.set(target, key, value);
  }
}

function take<Item>(list: Item[], matches: (item: Item) => boolean): Item | undefined {
  const at = list.findIndex(matches);
  return at < 0 ? undefined : list.splice(at, 1)[0];
}

const hasId = (id: Id) => (item: { id: Id }) => item.id === id;

/** Siblings move up and down without events of their own. */
function renumber({ categories }: Sphere): void {
  categories.forEach((category, position) => {
    category.position = position;
    category.channels.forEach((channel, at) =>
      Object.assign(channel, { position: at, category_id: category.id }),
    );
  });
}

function applyToLayout(sphere: Sphere, { op, d }: Extract<GatewayEvent, { d: unknown }>): void {
  const { categories } = sphere;
  const channelsOf = (categoryId: Id) => categories.find(hasId(categoryId))?.channels;
  const takeChannel = (id: Id) =>
    categories.map(({ channels }) => take(channels, hasId(id))).find(Boolean);

  if (op === 'CATEGORY_CREATE') {
    categories.push(structuredClone(d.category));
  } else if (op === 'CATEGORY_UPDATE') {
    const category = take(categories, hasId(d.category_id));
    if (category)
      categories.splice(d.data.position ?? category.position, 0, {
        ...category,
        name: d.data.name ?? category.name,
      });
  } else if (op === 'CATEGORY_DELETE') {
    channelsOf(sphere.id)?.push(...(take(categories, hasId(d.category_id))?.channels ?? []));
  } else if (op === 'SPHERE_CHANNEL_CREATE') {
    channelsOf(d.channel.category_id)?.splice(d.channel.position, 0, structuredClone(d.channel));
  } else if (op === 'SPHERE_CHANNEL_UPDATE') {
    const channel = takeChannel(d.channel_id);
    if (!channel) return;
    patch(channel, d.data);
    channelsOf(channel.category_id)?.splice(channel.position, 0, channel);
  } else if (op === 'SPHERE_CHANNEL_DELETE') {
    takeChannel(d.channel_id);
  } else {
    return;
  }
  renumber(sphere);
}

function applyToSphere(sphere: Sphere, event: Extract<GatewayEvent, { d: unknown }>): void {
  const { op, d } = event;
  const { members, emojis } = sphere;
  switch (op) {
    case 'SPHERE_UPDATE':
      return patch(sphere, { ...d.data, type: d.data.type ?? undefined });
    case 'SPHERE_MEMBER_JOIN':
      return void members.push(structuredClone(d));
    case 'SPHERE_MEMBER_UPDATE':
      return patch(members.find(({ user }) => user.id === d.user_id) ?? {}, d.data);
    case 'SPHERE_MEMBER_LEAVE':
      return void take(members, ({ user }) => user.id === d.user_id);
    case 'EMOJI_CREATE':
      return void emojis.push({ ...d.emoji });
    case 'EMOJI_UPDATE':
      return patch(emojis.find(hasId(d.emoji_id)) ?? {}, d.data);
    case 'EMOJI_DELETE':
      return void take(emojis, hasId(d.emoji_id));
    default:
      return applyToLayout(sphere, event);
  }
}

/** Everything in a snapshot that holds the public view of a user. */
const holdersOf = ({ spheres }: Snapshot, id: Id): { user: User }[] =>
  spheres.flatMap(({ members }) => members).filter(({ user }) => user.id === id);

function applyUserUpdate(state: Snapshot, updated: User): void {
  if (updated.id === state.user.id) state.user = updated;
  const { email, verified, ...user } = updated;
  // One's own update has the stored status, whose text is not shown while one is invisible.
  if (user.status.type === 'OFFLINE') user.status = { type: 'OFFLINE' };
  for (const holder of holdersOf(state, user.id)) holder.user = user;
}

/** Changes a snapshot in place, so that it equals the one that the gateway would give now. */
export function applyEvent(state: Snapshot, event: GatewayEvent): void {
  switch (event.op) {
    case 'LOGOUT':
      return;
    case 'USER_UPDATE':
      return applyUserUpdate(state, event.d);
    case 'PRESENCE_UPDATE':
      for (const holder of holdersOf(state, event.d.user_id))
        holder.user = { ...holder.user, status: event.d.status };
      return;
    case 'SPHERE_JOIN':
      return void state.spheres.push(structuredClone(event.d));
    case 'SPHERE_LEAVE':
      return void take(state.spheres, hasId(event.d.sphere_id));
    default: {
      const sphere = 'sphere_id' in event.d && state.spheres.find(hasId(event.d.sphere_id));
      if (sphere) applyToSphere(sphere, event);
    }
  }
}

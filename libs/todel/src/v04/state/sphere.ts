import type { Id } from '../../ids';
import { categoriesOf, leadingWithChannel } from '../category-order';
import type { SphereChannel } from '../channels';
import type { GatewayEvent } from '../events';
import type { Sphere } from '../spheres';
import { hasId, isAbout, patch, put, take } from './lists';

type EventWithData = Extract<GatewayEvent, { d: unknown }>;

export const channelsOf = ({ categories }: Sphere): SphereChannel[] =>
  categories.flatMap(({ channels }) => channels);

/**
 * Siblings move up and down without events of their own. Where hidden channels may leave holes,
 * SPHERE_CHANNEL_POSITIONS follows with the true numbers.
 */
function renumberChannels({ categories }: Sphere): void {
  for (const { id, channels } of categories) {
    channels.forEach((channel, position) => Object.assign(channel, { position, category_id: id }));
  }
}

function applyToLayout(sphere: Sphere, { op, d }: EventWithData): void {
  const categories = (sphere.categories = categoriesOf(sphere));
  const listOf = (categoryId: Id) => categories.find(hasId(categoryId))?.channels;
  const takeChannel = (id: Id) =>
    categories.map(({ channels }) => take(channels, hasId(id))).find(Boolean);

  if (op === 'CATEGORY_CREATE') {
    put(categories, hasId(d.category.id), d.category);
  } else if (op === 'CATEGORY_UPDATE') {
    const category = take(categories, hasId(d.category_id));
    if (category)
      categories.splice(d.data.position ?? category.position, 0, {
        ...category,
        name: d.data.name ?? category.name,
      });
  } else if (op === 'CATEGORY_DELETE') {
    listOf(sphere.id)?.push(...(take(categories, hasId(d.category_id))?.channels ?? []));
    renumberChannels(sphere);
  } else if (op === 'SPHERE_CHANNEL_CREATE') {
    put(listOf(d.channel.category_id) ?? [], hasId(d.channel.id), d.channel);
  } else if (op === 'SPHERE_CHANNEL_UPDATE') {
    patch(channelsOf(sphere).find(hasId(d.channel_id)), d.data);
    const moved = d.data.position === undefined ? undefined : takeChannel(d.channel_id);
    if (moved) listOf(moved.category_id)?.splice(moved.position, 0, moved);
    if (moved) renumberChannels(sphere);
  } else if (op === 'SPHERE_CHANNEL_DELETE') {
    takeChannel(d.channel_id);
    renumberChannels(sphere);
  } else if (op === 'SPHERE_CHANNEL_POSITIONS') {
    const channels = channelsOf(sphere);
    for (const { channel_id, position } of d.positions)
      patch(channels.find(hasId(channel_id)), { position });
    for (const category of categories) category.channels.sort((a, b) => a.position - b.position);
  }
  categories.forEach((category, position) => (category.position = position));
  sphere.categories = leadingWithChannel(categories);
}

function forgetRole(sphere: Sphere, id: Id): void {
  take(sphere.roles, hasId(id));
  for (const { roles } of sphere.members) take(roles, (held) => held === id);
  for (const channel of channelsOf(sphere)) {
    take(channel.overrides ?? [], ({ role_id }) => role_id === id);
    if (channel.overrides?.length === 0) delete channel.overrides;
  }
}

export function applyToSphere(sphere: Sphere, event: EventWithData): void {
  const { op, d } = event;
  const { members, emojis, roles } = sphere;
  switch (op) {
    case 'SPHERE_UPDATE':
      patch(sphere, { ...d.data, type: d.data.type ?? undefined });
      if (!sphere.refuses_visitors) delete sphere.refuses_visitors;
      return;
    case 'SPHERE_MEMBER_JOIN':
      sphere.member_count++;
      return put(members, isAbout(d.user.id), d);
    case 'SPHERE_MEMBER_UPDATE':
      return patch(members.find(isAbout(d.user_id)), d.data);
    case 'SPHERE_MEMBER_LEAVE':
      sphere.member_count--;
      return void take(members, isAbout(d.user_id));
    case 'ROLE_CREATE':
    case 'ROLE_UPDATE':
      return put(roles, hasId(d.role.id), d.role);
    case 'ROLE_DELETE':
      return forgetRole(sphere, d.role_id);
    case 'EMOJI_CREATE':
      return put(emojis, hasId(d.emoji.id), d.emoji);
    case 'EMOJI_UPDATE':
      return patch(emojis.find(hasId(d.emoji_id)), d.data);
    case 'EMOJI_DELETE':
      return void take(emojis, hasId(d.emoji_id));
    default:
      return applyToLayout(sphere, event);
  }
}

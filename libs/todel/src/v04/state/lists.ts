import type { Id } from '../../ids';

/** Applies an edit in which null clears a key. */
export function patch(target: object | undefined, changes: object): void {
  if (!target) return;
  for (const [key, value] of Object.entries(structuredClone(changes))) {
    if (value === null) Reflect.deleteProperty(target, key);
    else if (value !== undefined) Reflect.set(target, key, value);
  }
}

export function take<Item>(list: Item[], matches: (item: Item) => boolean): Item | undefined {
  const at = list.findIndex(matches);
  return at < 0 ? undefined : list.splice(at, 1)[0];
}

/** Replaces the item that matches with a copy of `item`, or adds one at the end. */
export function put<Item>(list: Item[], matches: (item: Item) => boolean, item: Item): void {
  const at = list.findIndex(matches);
  list[at < 0 ? list.length : at] = structuredClone(item);
}

export const hasId =
  (id: Id) =>
  (item: { id: Id }): boolean =>
    item.id === id;

export const isAbout =
  (id: Id) =>
  (item: { user: { id: Id } }): boolean =>
    item.user.id === id;

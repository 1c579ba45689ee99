import { setImmediate as nextTick } from 'node:timers/promises';
import { lastEvent, revisedSince, type Queries } from '@eludris/db';
import type { Id, Sphere } from '@eludris/todel';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { loadMemberships } from '../members';
import { outlineOf, type Outline } from './outline';
import { Roster, type ListOptions, type Run } from './roster';

const PAGE_MEMBERS = 500;
/** When more than this has changed on the instance, reading a sphere again is about as quick. */
const MAX_REVISED = 5000;
const MAX_KEPT_MEMBERS = 200_000;
const KEEP_MS = 60_000;
const LOADS_AT_ONCE = 2;

/**
 * Member lists, read once in pages outside any transaction, and then kept up by reading only the
 * members who have changed. A list is at least as new as was asked for, and may be newer.
 */
export class Rosters {
  private readonly kept = new LRUCache<Id, Roster>({
    maxSize: MAX_KEPT_MEMBERS,
    ttl: KEEP_MS,
    ttlAutopurge: true,
  });
  private readonly updating = new Map<Id, Promise<Roster>>();
  private readonly inTurn = pLimit(LOADS_AT_ONCE);

  constructor(private readonly db: Queries) {}

  /** A sphere's roster, with every change up to the event `seq` in it. */
  async at(sphereId: Id, seq: number): Promise<Roster> {
    const known = this.kept.get(sphereId);
    if (known && known.seq >= seq) return known;
    // An update that is under way may have looked too early. The one after it cannot have.
    const earlier = await this.updating.get(sphereId);
    if (earlier && earlier.seq >= seq) return earlier;
    const update =
      this.updating.get(sphereId) ??
      this.inTurn(() => this.update(sphereId)).finally(() => this.updating.delete(sphereId));
    this.updating.set(sphereId, update);
    return update;
  }

  /** A payload in which `spheres`, which list only their viewer, list everyone as of `seq`. */
  async complete(
    payload: object,
    spheres: Sphere[],
    seq: number,
    options?: ListOptions,
  ): Promise<Outline> {
    const lists = new Map<Sphere, Run[]>();
    for (const sphere of spheres) {
      const roster = await this.at(sphere.id, seq);
      lists.set(sphere, roster.list({ own: sphere.members[0], ...options }));
    }
    return outlineOf(payload, lists);
  }

  private async update(sphereId: Id): Promise<Roster> {
    const seq = await lastEvent(this.db);
    const known = this.kept.get(sphereId);
    const revised = known && (await revisedSince(this.db, known.seq, MAX_REVISED));
    // A change to the sphere itself, such as a deleted role, can touch every member.
    const roster =
      revised && !revised.includes(sphereId)
        ? await this.refresh(known, sphereId, revised)
        : await this.load(sphereId);
    roster.seq = seq;
    if (roster !== known) this.kept.set(sphereId, roster, { size: roster.size + 10 });
    return roster;
  }

  private async refresh(roster: Roster, sphereId: Id, revised: Id[]): Promise<Roster> {
    while (revised.length > 0) {
      const userIds = revised.splice(0, PAGE_MEMBERS);
      const memberships = await loadMemberships(this.db, [sphereId], { userIds });
      for (const id of userIds) roster.remove(id);
      for (const membership of memberships) roster.put(membership);
    }
    return roster;
  }

  private async load(sphereId: Id): Promise<Roster> {
    const roster = new Roster();
    for (let after = -1; ; await nextTick()) {
      const page = await loadMemberships(this.db, [sphereId], { after, limit: PAGE_MEMBERS });
      for (const membership of page) roster.put(membership);
      if (page.length < PAGE_MEMBERS) return roster;
      after = page.at(-1)?.member.user.id ?? Infinity;
    }
  }
}

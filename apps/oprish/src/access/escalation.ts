/** Whatever the route, be it a role, a rank or a deletion, nobody may gain what the actor lacks. */
import { setImmediate as nextTick } from 'node:timers/promises';
import { loadHeldRoles, rulingOn, type SphereAccess } from '@eludris/chat';
import { lastEvent, revisedSince, type Queries } from '@eludris/db';
import {
  ALL_PERMISSIONS,
  permissionBits,
  permissionNames,
  PERMISSIONS,
  permissionsOf,
  without,
  type Id,
  type Permission,
  type PermissionChannel,
  type PermissionMember,
  type PermissionSphere,
  type SphereChannel,
} from '@eludris/todel';
import { requireHolds } from './rules';

const PAGE_MEMBERS = 1000;
const MAX_REVISED = 5000;

/** Everything but the members that decides who may do what in a sphere. */
export interface Layout {
  sphere: PermissionSphere;
  channels: SphereChannel[];
}

/** The combinations of roles that members hold. Each is one bit, so a rule is applied to all at once. */
export class Cohorts {
  private readonly known = new Set<string>();
  private readonly holders = new Map<Id, bigint>();
  private everyone = 0n;

  /** `seq` is the last event before they were read. */
  constructor(readonly seq = 0) {}

  add(members: Pick<PermissionMember, 'roles'>[]): this {
    for (const { roles } of members) {
      if (this.known.has(roles.join())) continue;
      const bit = 1n << BigInt(this.known.size);
      this.known.add(roles.join());
      this.everyone |= bit;
      for (const id of roles) this.holders.set(id, (this.holders.get(id) ?? 0n) | bit);
    }
    return this;
  }

  holding(permission: Permission, sphere: PermissionSphere, channel?: PermissionChannel): bigint {
    const { rules, otherwise } = rulingOn(permission, sphere, channel);
    return rules.reduceRight(
      (held, [id, verdict]) => {
        const named = this.holders.get(id) ?? 0n;
        return verdict ? held | named : held & ~named;
      },
      otherwise ? this.everyone : 0n,
    );
  }
}

const isOwner = ({ sphere, member }: SphereAccess): boolean => member.user.id === sphere.owner_id;

const butOwner = ({ sphere }: SphereAccess, members: PermissionMember[]) =>
  members.filter(({ user }) => user.id !== sphere.owner_id);

/** Reads every member, so call it before the turn. The owner lacks nothing, and needs no check. */
export async function surveyCohorts(
  db: Queries,
  actor: SphereAccess,
): Promise<Cohorts | undefined> {
  if (isOwner(actor)) return undefined;
  const cohorts = new Cohorts(await lastEvent(db));
  for (let after = -1; ; await nextTick()) {
    const page = await loadHeldRoles(db, actor.sphere.id, { after, limit: PAGE_MEMBERS });
    cohorts.add(butOwner(actor, page));
    if (page.length < PAGE_MEMBERS) return cohorts;
    after = page.at(-1)?.user.id ?? Infinity;
  }
}

/**
 * In the turn, adds the members who have changed since the survey. Only if the sphere has changed
 * hands meanwhile, or thousands of things have changed, does it have to read them all.
 */
export async function currentCohorts(
  db: Queries,
  actor: SphereAccess,
  survey: Cohorts | undefined,
): Promise<Cohorts | undefined> {
  const userIds = survey && (await revisedSince(db, survey.seq, MAX_REVISED));
  if (!userIds) return surveyCohorts(db, actor);
  return survey.add(butOwner(actor, await loadHeldRoles(db, actor.sphere.id, { userIds })));
}

type State = Layout & { cohorts: Cohorts };

/** The two states must number their cohorts alike. */
export function requireNoEscalation(actor: PermissionMember, was: State, is: State): void {
  function requireNoGain(
    own: number,
    among: bigint,
    before?: SphereChannel,
    after?: SphereChannel,
  ): void {
    const gained = permissionNames(without(ALL_PERMISSIONS, own)).filter(
      (name) =>
        (among &
          is.cohorts.holding(name, is.sphere, after) &
          ~was.cohorts.holding(name, was.sphere, before)) !==
        0n,
    );
    requireHolds({ permissions: own }, permissionBits(...gained));
  }
  requireNoGain(permissionsOf(was.sphere, actor), -1n);

  const earlier = new Map(was.channels.map((channel) => [channel.id, channel]));
  for (const after of is.channels) {
    const before = earlier.get(after.id);
    // Without overrides, a channel gives what the sphere does.
    if (!before || !(before.overrides ?? after.overrides)) continue;
    const own = permissionsOf(was.sphere, actor, before);
    const saw = was.cohorts.holding('ViewChannel', was.sphere, before);
    const sees = is.cohorts.holding('ViewChannel', is.sphere, after);
    if (own !== 0) requireNoGain(own, saw & sees, before, after);
    else if ((sees & ~saw) !== 0n) requireHolds({ permissions: 0 }, PERMISSIONS.ViewChannel);
  }
}

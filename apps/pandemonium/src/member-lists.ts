import { lacksMembers, outlineOf, Rosters, type Outline } from '@eludris/chat';
import type { Queries } from '@eludris/db';
import type { Id, ServerPayload, Sphere } from '@eludris/todel';
import type { CompleteJoin } from './events/subscriber';

/**
 * Puts member lists into payloads. A list may be newer than its payload, but names nobody who
 * joined later, so the events that follow bring the client to the same state either way.
 */
export class MemberLists {
  private readonly rosters: Rosters;

  constructor(db: Queries) {
    this.rosters = new Rosters(db);
  }

  /** For the spheres in a payload that was read at this event and this ID. */
  complete(
    payload: ServerPayload,
    spheres: Sphere[],
    { seq, lastId }: { seq: number; lastId: Id },
  ): Promise<Outline> {
    return this.rosters.complete(payload, spheres.filter(lacksMembers), seq, { upTo: lastId });
  }

  readonly completeJoin: CompleteJoin = async (sphereJoin, seq) => {
    const payload = sphereJoin.payload as Extract<ServerPayload, { op: 'SPHERE_JOIN' }>;
    const { d: sphere } = payload;
    const roster = lacksMembers(sphere) ? await this.rosters.at(sphere.id, seq) : undefined;
    // Someone who has been thrown out since must not learn who is there now.
    const lastId = roster?.joinIdOf(sphere.members[0]?.user.id ?? -1);
    return lastId === undefined
      ? outlineOf(payload, new Map())
      : this.complete(payload, [sphere], { seq, lastId });
  };
}

/** What each of a peer's visitors hears, at one place in the log. As on a gateway, the events keep that current. */
import { admits, groupBy } from '@eludris/chat';
import { lastEvent, type Database, type Queries } from '@eludris/db';
import type { Audience, GatewayEvent, Id, LoggedEvent } from '@eludris/todel';
import type { LogTail } from '../log-tail';

interface Listener {
  id: Id;
  homeId: Id;
  isLive: boolean;
  topics: Set<Id>;
}

/** `to` holds IDs from the visitors' home. Equal audiences are one and the same list. */
export interface Parcel {
  to: Id[];
  payload: GatewayEvent | { op: 'RESYNC' };
}

const MAX_REMEMBERED = 1000;

async function loadVisitors(db: Queries, peerId: Id, only?: Id): Promise<Listener[]> {
  const rows = await db
    .selectFrom('visitors')
    .innerJoin('users', 'users.id', 'visitors.user_id')
    .select(['id', 'home_id', 'state', 'disabled'])
    .where('peer_id', '=', peerId)
    .$if(only !== undefined, (query) => query.where('user_id', '=', only ?? -1))
    .execute();
  return rows.map(({ id, home_id, state, disabled }) => ({
    id,
    homeId: home_id,
    isLive: state === 'HERE' && !disabled,
    topics: new Set([id]),
  }));
}

/** As `loadTopics`, for all of them at once. */
async function loadTheirTopics(db: Queries, peerId: Id): Promise<{ user_id: Id; id: Id }[]> {
  const visitors = db
    .selectFrom('visitors')
    .where('peer_id', '=', peerId)
    .select('visitors.user_id');
  const members = visitors.innerJoin('members', 'members.user_id', 'visitors.user_id');
  const roles = members.innerJoin('member_roles as held', (join) =>
    join
      .onRef('held.sphere_id', '=', 'members.sphere_id')
      .onRef('held.user_id', '=', 'members.user_id'),
  );
  const conversations = visitors
    .innerJoin('participants', 'participants.user_id', 'visitors.user_id')
    .where('closed', '=', 0);
  return [
    ...(await members.select('sphere_id as id').execute()),
    ...(await roles.select('role_id as id').execute()),
    ...(await conversations.select('channel_id as id').execute()),
  ];
}

export class Listeners {
  private readonly byId = new Map<Id, Listener>();
  private readonly byTopic = new Map<Id, Set<Listener>>();
  /** Forgotten whenever anyone's topics change. */
  private readonly audiences = new Map<string, Id[]>();

  private constructor(
    private readonly db: Queries,
    private readonly peerId: Id,
  ) {}

  /** As they were after the event `from`. Nothing if the log no longer reaches back to that. */
  static async at(
    { db, snapshot }: Database,
    tail: LogTail,
    peerId: Id,
    from: number,
  ): Promise<Listeners | undefined> {
    const now = await snapshot(async (moment) => ({
      seq: await lastEvent(moment),
      visitors: await loadVisitors(moment, peerId),
      topics: await loadTheirTopics(moment, peerId),
    }));
    const listeners = new Listeners(db, peerId);
    for (const visitor of now.visitors) listeners.add(visitor);
    for (const { user_id, id } of now.topics) listeners.change([user_id], [id], []);

    const changes: Audience[] = [];
    for (let position = from; position < now.seq;) {
      const entries = await tail.after(position);
      if (entries.length === 0) return undefined;
      for (const { event } of entries) {
        const { seq, to, grant, revoke } = event;
        if (seq <= now.seq && (grant ?? revoke)) changes.push({ to, grant, revoke });
        position = seq;
      }
    }
    for (const { to, grant = [], revoke = [] } of changes.reverse())
      listeners.change(to, revoke, grant);
    return listeners;
  }

  /** The visitor, if any, who may have come, gone, or been disabled or enabled with this event. */
  concernedBy({ payload, except }: LoggedEvent): Id | undefined {
    if (payload.op === 'USER_UPDATE' && payload.d.handle && except === undefined)
      return payload.d.id;
    return payload.op === 'USER_DELETE' && this.byId.has(payload.d.user_id)
      ? payload.d.user_id
      : undefined;
  }

  /** Someone whom we start or stop telling has a gap, and is told to start afresh. */
  async review(id: Id): Promise<Parcel[]> {
    const [known, [found]] = [this.byId.get(id), await loadVisitors(this.db, this.peerId, id)];
    if (!known) {
      if (found) this.add(found);
      return [];
    }
    const wasLive = known.isLive;
    known.isLive = found?.isLive ?? false;
    if (wasLive && known.isLive) return [];
    this.audiences.clear();
    if (!found) {
      this.change([id], [], [...known.topics]);
      this.byId.delete(id);
    }
    return [{ to: [known.homeId], payload: { op: 'RESYNC' } }];
  }

  /** Call it for each event in order. */
  parcelsFor({
    payload,
    to,
    viewers,
    except,
    grant,
    revoke,
  }: Audience & { payload: GatewayEvent }): Parcel[] {
    // Only their home can end a visitor's real sessions.
    if (payload.op === 'LOGOUT') return [];
    const parcels =
      viewers && 'sights' in viewers
        ? this.positionsFor(payload, viewers)
        : [{ to: this.audienceOf(to, viewers, except), payload }];
    if (grant ?? revoke) this.change(to, grant ?? [], revoke ?? []);
    return parcels.filter((parcel) => parcel.to.length > 0);
  }

  private audienceOf(
    to: Id[],
    viewers: Extract<Audience['viewers'], { sight: unknown }> | undefined,
    except: Id | undefined,
  ): Id[] {
    const topics = (viewers ? [viewers.sphere_id] : to).filter((topic) => this.byTopic.has(topic));
    if (topics.length === 0) return [];
    const key = JSON.stringify([
      topics,
      viewers,
      except !== undefined && this.byId.has(except) && except,
    ]);
    const known = this.audiences.get(key);
    if (known) return known;
    const found = this.listeningTo(topics)
      .filter(
        ({ id, topics: own }) =>
          id !== except &&
          (!viewers ||
            (admits(viewers.sight, own) && !(viewers.unless && admits(viewers.unless, own)))),
      )
      .map(({ homeId }) => homeId);
    if (this.audiences.size >= MAX_REMEMBERED) this.audiences.clear();
    this.audiences.set(key, found);
    return found;
  }

  /** Each gets the positions of the channels that they see. */
  private positionsFor(
    payload: GatewayEvent,
    { sphere_id, sights, sightOf }: Extract<Audience['viewers'], { sights: unknown }>,
  ): Parcel[] {
    if (payload.op !== 'SPHERE_CHANNEL_POSITIONS') return [];
    const patterns = this.listeningTo([sphere_id]).map(({ homeId, topics }) => ({
      homeId,
      sees: sights.map((sight) => Number(admits(sight, topics))).join(''),
    }));
    const sharing = groupBy(patterns, ({ sees }) => sees);
    return [...new Set(patterns.map(({ sees }) => sees))].flatMap((sees) => {
      const positions = payload.d.positions.filter((_, at) => sees[sightOf[at] ?? -1] === '1');
      const to = sharing(sees).map(({ homeId }) => homeId);
      return positions.length === 0
        ? []
        : [{ to, payload: { ...payload, d: { ...payload.d, positions } } }];
    });
  }

  private listeningTo(topics: Id[]): Listener[] {
    return [...new Set(topics.flatMap((topic) => [...(this.byTopic.get(topic) ?? [])]))].filter(
      ({ isLive }) => isLive,
    );
  }

  private add(listener: Listener): void {
    this.byId.set(listener.id, listener);
    this.change([listener.id], [listener.id], []);
  }

  private change(userIds: Id[], gained: Id[], lost: Id[]): void {
    for (const listener of userIds.flatMap((id) => this.byId.get(id) ?? [])) {
      this.audiences.clear();
      for (const topic of gained) {
        listener.topics.add(topic);
        this.byTopic.set(topic, (this.byTopic.get(topic) ?? new Set()).add(listener));
      }
      for (const topic of lost) {
        listener.topics.delete(topic);
        const others = this.byTopic.get(topic);
        if (others?.delete(listener) && others.size === 0) this.byTopic.delete(topic);
      }
    }
  }
}

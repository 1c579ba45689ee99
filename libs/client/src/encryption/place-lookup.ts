/** What the instance says of a place at this moment. `places.ts` holds it to what it has said before. */
import { channelsOf, type Channel, type Comment, type Id, type Post } from '@eludris/todel';
import { EludrisError } from '../errors';
import type { InstanceClient } from '../instance-client';
import type { Api } from '../operations';
import type { Listing } from './shown';

/** A connection can be dead for a minute and look open, so a longer silence proves nothing. */
const HEARD_WITHIN_MS = 1000;
const MAX_REMEMBERED = 100_000;
/** Past the end of any chain, so that no link comes back. */
const NO_LINKS = 1_000_000;

export interface Finding {
  /** The conversation itself, or the sphere. It is what is encrypted or not. */
  rootId: Id;
  isEncrypted: boolean;
}

export const hasStatus = (error: unknown, ...statuses: number[]): boolean =>
  error instanceof EludrisError && statuses.includes(error.status);

export const orNothing = (error: unknown): undefined => {
  if (!hasStatus(error, 404)) throw error;
};

export class PlaceLookup {
  /** When the connection last brought anything. */
  heardAt = 0;
  /** Nothing moves: not a channel, a post or a comment to another sphere, nor an interaction to another channel. */
  private readonly roots = new Map<Id, Id>();
  private readonly places = new Map<Id, Id>();
  private readonly fetching = new Map<Id, Promise<Channel | undefined>>();
  private readonly questions = new Map<Id, { isSent: boolean; answer: Promise<boolean> }>();

  constructor(
    private readonly client: InstanceClient,
    private readonly api: Api,
    private readonly hasKey: () => boolean,
  ) {}

  notePlaces(listings: Listing[]): void {
    for (const { place, sphereId } of listings)
      remember(
        this.roots,
        place.id,
        sphereId ?? ('sphere_id' in place ? place.sphere_id : place.id),
      );
  }

  /** Where a post, a comment or an interaction is. */
  noteWithin(id: Id, placeId: Id): void {
    remember(this.places, id, placeId);
  }

  noteWritten(written: Post | Comment): void {
    this.noteWithin(written.id, written.sphere_id);
    if ('post_id' in written) this.noteWithin(written.post_id, written.sphere_id);
  }

  placeOf(id: Id): Id | undefined {
    return this.places.get(id);
  }

  /** For a `:sphere` parameter, which can be a slug. */
  async sphereIdOf(sphere: Id | string): Promise<Id> {
    if (/^\d+$/.test(`${sphere}`)) return Number(sphere);
    const known = this.client.state?.spheres.find(({ slug }) => slug === `${sphere}`.toLowerCase());
    const place = known ?? (await this.api.getSphere({ sphere, members: 'lazy' }));
    this.notePlaces([{ place }]);
    return place.id;
  }

  /** It throws where the instance does not say. */
  async find(id: Id): Promise<Finding> {
    const rootId = this.roots.get(id) ?? this.rootInState(id);
    if (rootId !== undefined)
      return { rootId, isEncrypted: this.heardOf(rootId) ?? (await this.ask(rootId)) };
    const channel = await this.fetchChannel(id);
    if (channel && 'encrypted' in channel) return { rootId: id, isEncrypted: true };
    // Without one it is a sphere, or nothing that the user sees.
    const found = channel && 'sphere_id' in channel ? channel.sphere_id : id;
    const isEncrypted = await this.ask(found);
    remember(this.roots, id, found);
    return { rootId: found, isEncrypted };
  }

  private fetchChannel(channelId: Id): Promise<Channel | undefined> {
    const fetching =
      this.fetching.get(channelId) ??
      this.api
        .getChannel({ channelId })
        .catch(orNothing)
        .finally(() => this.fetching.delete(channelId));
    this.fetching.set(channelId, fetching);
    return fetching;
  }

  private rootInState(id: Id): Id | undefined {
    const { conversations = [], spheres = [] } = this.client.state ?? {};
    const root =
      [...conversations, ...spheres].find((each) => each.id === id) ??
      spheres.find((sphere) => channelsOf(sphere).some((channel) => channel.id === id));
    if (root) remember(this.roots, id, root.id);
    return root?.id;
  }

  /** Gives nothing where the connection's word is not enough. */
  private heardOf(rootId: Id): boolean | undefined {
    const { state, status } = this.client;
    if (status !== 'open' || Date.now() - this.heardAt > HEARD_WITHIN_MS) return undefined;
    const isIt = ({ id }: { id: Id }) => id === rootId;
    const root = state?.spheres.find(isIt) ?? state?.conversations.find(isIt);
    if (!root || root.encrypted) return root?.encrypted;
    // Someone with a key expects encryption the moment it is on, ahead of its event. A public sphere cannot have it.
    return this.hasKey() && !('private' in root && !root.private) ? undefined : false;
  }

  /** Callers share a request, but none that left before they came, as its answer may be out of date. */
  private ask(rootId: Id): Promise<boolean> {
    const last = this.questions.get(rootId);
    if (last && !last.isSent) return last.answer;
    const question = {
      isSent: false,
      answer: Promise.allSettled([last?.answer])
        .then((): Promise<boolean> => {
          question.isSent = true;
          return this.hasChain(rootId);
        })
        .finally((): void => {
          if (this.questions.get(rootId) === question) this.questions.delete(rootId);
        }),
    };
    this.questions.set(rootId, question);
    return question.answer;
  }

  /** The chain is the cheapest to ask for. A guest, or a member who sees only some channels, cannot have it. */
  private async hasChain(rootId: Id): Promise<boolean> {
    try {
      return (await this.api.getChain({ placeId: rootId, from: NO_LINKS })).length !== 0;
    } catch (error) {
      if (!hasStatus(error, 401, 403, 404)) throw error;
      return !!(await this.api.getSphere({ sphere: rootId, members: 'lazy' })).encrypted;
    }
  }
}

function remember(known: Map<Id, Id>, id: Id, value: Id): void {
  known.set(id, value);
  if (known.size > MAX_REMEMBERED) known.delete(known.keys().next().value ?? id);
}

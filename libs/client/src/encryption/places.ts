/** Which places are encrypted, and under which chain. The instance can add to this, and never take away. */
import {
  channelsOf,
  isRestricted,
  peopleIn,
  type Channel,
  type Id,
  type Sphere,
} from '@eludris/todel';
import { EludrisError } from '../errors';
import type { Host } from './gate';
import type { Storage } from './storage';

/** A client without a connection hears of no change, so it asks again this often before it sends in the clear. */
const UNCONNECTED_MS = 10_000;
const MAX_FETCHED = 1000;

interface Pin {
  /** For a channel. */
  sphere?: Id;
  /** That it has a chain of its own. */
  own?: true;
}

type Shown = Channel | Sphere;

export class Places {
  private pins: Record<string, Pin | undefined> = {};
  private readonly fetched = new Map<Id, { at: number; shown: Shown | undefined }>();

  constructor(
    private readonly host: Host,
    private readonly storage: Storage,
  ) {}

  /** Merges, as another tab may have written too. */
  async save(): Promise<void> {
    const stored = await this.storage.get<Record<string, Pin>>('places');
    for (const [id, pin] of Object.entries(stored ?? {}))
      this.pins[id] = { ...pin, ...this.pins[id] };
    await this.storage.set('places', this.pins);
  }

  isPinned(id: Id): boolean {
    return this.pins[id] !== undefined;
  }

  sphereOf(id: Id): Id | undefined {
    return this.pins[id]?.sphere;
  }

  async pin(id: Id, { sphere, own }: Pin = {}): Promise<void> {
    if (this.mark(id, { sphere, own })) await this.save();
  }

  async note(all: Shown[]): Promise<void> {
    const marked = all
      .flatMap((shown): Shown[] =>
        'categories' in shown ? [shown, ...channelsOf(shown)] : [shown],
      )
      .filter((shown) =>
        'sphere_id' in shown
          ? this.isPinned(shown.sphere_id) &&
            this.mark(shown.id, { sphere: shown.sphere_id, own: shown.own_keys })
          : shown.encrypted && this.mark(shown.id, { own: true }),
      );
    if (marked.length > 0) await this.save();
  }

  /** The chains that a place's messages can be under. */
  chainsOf(id: Id): Id[] {
    const { sphere, own } = this.pins[id] ?? {};
    return sphere === undefined ? [id] : own ? [id, sphere] : [sphere];
  }

  /** The chain that a new message goes under, or would if encryption were on. */
  async chainFor(id: Id, { isFresh = false } = {}): Promise<Id> {
    const shown = await this.show(id, isFresh);
    if (this.pins[id]?.own) return id;
    const sphere = this.sphereOf(id) ?? (shown && 'sphere_id' in shown ? shown.sphere_id : id);
    return shown && 'sphere_id' in shown && this.isPinned(id) && isRestricted(shown) ? id : sphere;
  }

  async isEncrypted(id: Id): Promise<boolean> {
    if (!this.isPinned(id)) await this.show(id);
    return this.isPinned(id);
  }

  /** Those whom a DM or a group is shown to have. */
  async peopleIn(id: Id, isFresh: boolean): Promise<Id[] | undefined> {
    const shown = await this.show(id, isFresh);
    return shown && 'owner' in shown ? peopleIn(shown).map((user) => user.id) : undefined;
  }

  /** For a `:sphere` parameter, which can be a slug. */
  async sphereIdOf(sphere: Id | string): Promise<Id> {
    if (/^\d+$/.test(`${sphere}`)) return Number(sphere);
    const known = this.host.client.state?.spheres.find(
      ({ slug }) => slug === `${sphere}`.toLowerCase(),
    );
    return (known ?? (await this.host.api.getSphere({ sphere, members: 'lazy' }))).id;
  }

  private mark(id: Id, { sphere, own }: Pin): boolean {
    const old = this.pins[id];
    this.pins[id] = { sphere: old ? old.sphere : sphere, own: old?.own ?? own };
    return !old || (!!own && !old.own);
  }

  private async show(id: Id, isFresh = false): Promise<Shown | undefined> {
    const { state, status } = this.host.client;
    const live =
      !isFresh &&
      status !== 'closed' &&
      state &&
      [...state.conversations, ...state.spheres, ...state.spheres.flatMap(channelsOf)].find(
        (each) => each.id === id,
      );
    if (live) return live;
    const cached = this.fetched.get(id);
    if (!isFresh && cached && Date.now() - cached.at < UNCONNECTED_MS) return cached.shown;

    const { api } = this.host;
    const orNothing = (error: unknown): undefined => {
      if (!(error instanceof EludrisError && error.status === 404)) throw error;
    };
    const sphereAt = (sphere: Id) => api.getSphere({ sphere, members: 'lazy' }).catch(orNothing);
    const shown =
      (await api.getChannel({ channelId: id }).catch(orNothing)) ?? (await sphereAt(id));
    const outer =
      shown && 'sphere_id' in shown && !this.isPinned(id)
        ? await sphereAt(shown.sphere_id)
        : undefined;
    await this.note([outer, shown].filter((each) => each !== undefined));
    if (this.fetched.size >= MAX_FETCHED) this.fetched.clear();
    this.fetched.set(id, { at: Date.now(), shown });
    return shown;
  }
}

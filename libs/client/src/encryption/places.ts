/** Which places are encrypted, and under which chain. The instance can add to this, and never take away. */
import {
  channelsOf,
  isRestricted,
  peopleIn,
  type Id,
  type Sphere,
  type SphereChannel,
} from '@eludris/todel';
import { EncryptionError } from '../errors';
import type { Host } from './gate';
import { orNothing, type Finding, type PlaceLookup } from './place-lookup';
import { Queue } from './queue';
import { listingsOf, type Listing, type Shown } from './shown';
import { ChangeMark, type Storage } from './storage';

/** A client without a connection hears of no change, so it asks again this often who is in an encrypted place. */
const UNCONNECTED_MS = 10_000;
const MAX_FETCHED = 1000;

interface Pin {
  /** For a channel. */
  sphere?: Id;
  /** That it has a chain of its own. */
  own?: true;
  /** For a sphere, which keeps it for life. */
  slug?: string;
}

/** A dishonest instance may mix the fields of the kinds. */
type Claimed = Pick<Shown, 'id'> &
  Partial<Pick<SphereChannel, 'sphere_id' | 'own_keys'> & Pick<Sphere, 'encrypted' | 'slug'>>;

export class Places {
  private pins: Record<string, Pin | undefined> = {};
  /** Those that an encrypted sphere has listed, though they were pinned as being elsewhere. */
  private readonly disputed = new Set<Id>();
  private readonly fetched = new Map<Id, { at: number; shown: Shown | undefined }>();
  private readonly queue = new Queue();
  private readonly changes: ChangeMark;

  constructor(
    private readonly host: Host,
    private readonly storage: Storage,
  ) {
    this.changes = new ChangeMark(storage, 'changed places');
  }

  /** Takes in what another tab has pinned. */
  reread(): Promise<void> {
    return this.queue.run(() => this.changes.whenChanged(() => this.read()));
  }

  save(): Promise<void> {
    return this.queue.run(async () => {
      await this.read();
      await this.storage.set('places', this.pins);
      await this.changes.set();
    });
  }

  get lookup(): PlaceLookup {
    return this.host.lookup;
  }

  get hasAny(): boolean {
    return Object.keys(this.pins).length > 0;
  }

  get spheres(): Id[] {
    const ids = Object.entries(this.pins).map(([id, pin]) =>
      pin?.slug ? Number(id) : pin?.sphere,
    );
    return [...new Set(ids)].filter((id) => id !== undefined);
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

  note(all: Shown[]): Promise<void> {
    return this.noteListed(listingsOf(all));
  }

  async noteListed(listings: Listing[]): Promise<void> {
    const marked = listings.filter(({ place, sphereId }) => {
      const { id, sphere_id, own_keys, encrypted, slug } = place as Claimed;
      const sphere = [sphereId, sphere_id].find(
        (each) => each !== undefined && this.isPinned(each),
      );
      if (sphere === undefined || sphere === id)
        return encrypted && this.mark(id, { own: true, slug });
      if (this.isPinned(id) && this.sphereOf(id) !== sphere) this.disputed.add(id);
      return this.mark(id, { sphere, own: own_keys });
    });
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
    if (this.disputed.has(id))
      throw new EncryptionError('tampered', 'The instance shows this channel in two places.');
    if (this.pins[id]?.own) return id;
    const sphere = this.sphereOf(id) ?? (shown && 'sphere_id' in shown ? shown.sphere_id : id);
    return shown && 'sphere_id' in shown && this.isPinned(id) && isRestricted(shown) ? id : sphere;
  }

  /** It throws where that cannot be found out. */
  async isEncrypted(id: Id): Promise<boolean> {
    if (this.isPinned(id)) return true;
    // Any event can have put a channel into `state`, not only those that are meant to.
    await this.note(
      this.host.client.state?.spheres.filter((sphere) => this.isPinned(sphere.id)) ?? [],
    );
    return this.isPinned(id) || this.take(id, await this.host.lookup.find(id));
  }

  /** Tells whether the place is encrypted, by that and by the pins. */
  async take(id: Id, { rootId, isEncrypted }: Finding): Promise<boolean> {
    if (isEncrypted) await this.pin(rootId, { own: true });
    if (!this.isPinned(rootId)) return this.isPinned(id);
    if (id !== rootId) await this.pin(id, { sphere: rootId });
    this.fetched.delete(id);
    return true;
  }

  async refresh(id: Id): Promise<void> {
    await this.show(id, true);
  }

  /** Those whom a DM or a group is shown to have. */
  async peopleIn(id: Id, isFresh: boolean): Promise<Id[] | undefined> {
    const shown = await this.show(id, isFresh);
    return shown && 'owner' in shown ? peopleIn(shown).map((user) => user.id) : undefined;
  }

  /** For a `:sphere` parameter, which can be a slug. */
  async sphereIdOf(sphere: Id | string): Promise<Id> {
    const id = await this.host.lookup.sphereIdOf(sphere);
    const slug = `${sphere}`.toLowerCase();
    if (Object.entries(this.pins).some(([other, pin]) => pin?.slug === slug && other !== `${id}`))
      throw new EncryptionError(
        'refused',
        `This device knows ${slug} as another sphere, which is encrypted. Name the one that you mean by its ID.`,
      );
    return id;
  }

  /** A stored pin came first, so this tab's can only add to it. */
  private async read(): Promise<void> {
    const stored = await this.storage.get<Record<string, Pin>>('places');
    for (const [id, pin] of Object.entries(stored ?? {})) {
      const own = this.pins[id];
      this.pins[id] = pin;
      if (own) this.mark(Number(id), own);
    }
  }

  private mark(id: Id, { sphere, own, slug }: Pin): boolean {
    const old = this.pins[id];
    const pin = {
      sphere: old ? old.sphere : sphere,
      own: old?.own ?? own,
      slug: old?.slug ?? slug,
    };
    this.pins[id] = pin;
    return !old || pin.own !== old.own || pin.slug !== old.slug;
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

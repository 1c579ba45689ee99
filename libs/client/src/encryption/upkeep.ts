/** What a connected member does unasked: hand keys to those who wait, and give a restored instance what it lost. */
import { channelsOf, type ChainSummary, type Id } from '@eludris/todel';
import { retryHeldInvite, useHeldInvite } from './admitting';
import type { Engine } from './engine';

/** Members take their time by lot, so that in a large roster one delivers and the others hear that it is done. */
const MS_PER_MEMBER = 20;
const MAX_DELAY_MS = 3000;

export class Upkeep {
  private readonly timers = new Map<Id, ReturnType<typeof setTimeout>>();
  private running: Promise<unknown> = Promise.resolve();

  constructor(private readonly engine: Engine) {}

  resume(): void {
    this.engine.markBehind();
    this.later(async () => {
      const { own, api, places, storage, client } = this.engine;
      if (!own.identity) return;
      await own.status();
      const listed = new Map((await api.getChains()).map((chain) => [chain.place_id, chain]));
      const { conversations = [], spheres = [] } = client.state ?? {};
      for (const { id } of [...conversations, ...spheres, ...spheres.flatMap(channelsOf)]) {
        if (!places.isPinned(id) || !places.chainsOf(id).includes(id)) continue;
        const [chain, own] = [listed.get(id), await storage.get<string[]>(`chain ${id}`)];
        if (chain?.lacking || (own?.length ?? 0) > (chain?.length ?? 0))
          await this.tend(id).catch(() => undefined);
        else if (spheres.some((sphere) => sphere.id === id))
          await retryHeldInvite(this.engine, id).catch(() => undefined);
        await this.fetchReceipts(id, own ?? []).catch(() => undefined);
      }
    });
  }

  noteKeys(userId: Id): void {
    const { engine } = this;
    if (userId === engine.client.state?.user.id) this.later(() => engine.own.status());
    engine.announce({ opensMore: false });
  }

  noteChain({ place_id: id, lacking }: ChainSummary): void {
    const { engine } = this;
    engine.markBehind(id);
    engine.announce({ placeId: id, opensMore: false });
    clearTimeout(this.timers.get(id));
    this.timers.delete(id);
    if (!engine.own.identity) return;
    this.later(() => retryHeldInvite(engine, id));
    if (!lacking) return;
    const { spheres = [] } = engine.client.state ?? {};
    const members =
      spheres.find((sphere) => sphere.id === (engine.places.sphereOf(id) ?? id))?.member_count ??
      10;
    const delayMs = Math.random() * Math.min(MAX_DELAY_MS, members * MS_PER_MEMBER);
    this.timers.set(
      id,
      setTimeout(() => engine.client.status !== 'closed' && this.deliver(id), delayMs),
    );
  }

  deliver(id: Id): void {
    this.later(() => this.tend(id));
  }

  stop(): void {
    for (const timer of this.timers.values()) clearTimeout(timer);
  }

  /** For links that an older instance has given, also in a place that the user does not open. */
  private async fetchReceipts(id: Id, links: string[]): Promise<void> {
    const receipts = await this.engine.storage.get<(string | null)[]>(`receipts ${id}`);
    if (links.every((_, at) => receipts?.[at])) return;
    const room = this.engine.roomOf(id);
    room.replica.wantsReceipts = true;
    await room.refresh();
  }

  private async tend(id: Id): Promise<void> {
    const room = this.engine.roomOf(id);
    await useHeldInvite(this.engine, room);
    // Whoever is out gets no key either way, so a failure need not keep the others waiting.
    await room.recordExclusions().catch(() => undefined);
    await room.deliver();
    // Or whoever has just been given the key could not read all that came before it.
    if (room.replica.keyring.isCut(room.replica.chain)) await room.settle();
  }

  /** A failure costs nothing for good: another member does it, or this one after its next connection. */
  private later(work: () => Promise<unknown>): void {
    this.running = this.running
      .then(() => !this.engine.storage.isClosed && work())
      .catch(() => undefined);
  }
}

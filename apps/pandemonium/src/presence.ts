import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { PRESENCES_PER_TURN, retireGateway, setPresences } from '@eludris/chat';
import type { Database, Work } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { Crowd } from './crowd';

/** Someone who is back within this time was never away, and nobody is told of either. */
const LINGER_MS = 2000;
/** Between two turns, so that those who come and go meanwhile share the next. */
const REST_MS = 20;
/** A connection goes ahead unrecorded after this long, so that stalled writes stall no reader. */
const MAX_WAIT_MS = 2000;

interface Unsettled {
  alwaysTell: boolean;
  waiting: (() => void)[];
}

/** Keeps the database's record of who is connected to this process true, through any outage. */
export class Presence {
  private readonly id = randomBytes(8).toString('hex');
  private readonly here = new Map<Id, { connections: number; lingering?: NodeJS.Timeout }>();
  /** For each user, the connections that they are attending to. */
  private readonly lookedAt = new Map<Id, number>();
  /** Users whose record may be wrong. */
  private readonly unsettled = new Map<Id, Unsettled>();
  private readonly crowd = new Crowd();
  private settling: Promise<void> | undefined;
  private isRetired = false;

  constructor(private readonly database: Database) {}

  connectionsOf(userId: Id): number {
    return this.here.get(userId)?.connections ?? 0;
  }

  /**
   * Resolves once it is recorded, with that of any crowd around it, or has taken too long. Every
   * call needs its `leave`.
   */
  arrive(userId: Id, isFreshLogIn: boolean): Promise<void> {
    const { connections = 0, lingering } = this.here.get(userId) ?? {};
    clearTimeout(lingering);
    this.here.set(userId, { connections: connections + 1 });
    if (lingering) return Promise.resolve();
    this.crowd.notice();
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, MAX_WAIT_MS);
      this.unsettle(userId, isFreshLogIn).waiting.push(() => {
        clearTimeout(timer);
        resolve(this.crowd.gathered());
      });
      this.settle().catch(() => undefined);
    });
  }

  /** Counts a connection in or out of those that its user is looking at. */
  attend(userId: Id, isLooking: boolean): void {
    const count = (this.lookedAt.get(userId) ?? 0) + (isLooking ? 1 : -1);
    if (count > 0) this.lookedAt.set(userId, count);
    else this.lookedAt.delete(userId);
    if (count !== Number(isLooking)) return;
    this.unsettle(userId);
    this.settle().catch(() => undefined);
  }

  leave(userId: Id): void {
    const connections = this.connectionsOf(userId) - 1;
    const goAway = (): void => {
      this.here.delete(userId);
      this.unsettle(userId);
      this.settle().catch(() => undefined);
    };
    const lingering = connections > 0 ? undefined : setTimeout(goAway, LINGER_MS).unref();
    this.here.set(userId, { connections, lingering });
  }

  /**
   * Shows that we live, and tries again what has failed. An idle gateway writes nothing, and lets
   * its empty record be reaped.
   */
  async beat(): Promise<void> {
    if (this.here.size > 0) await this.database.transact((work) => this.register(work));
    await this.settle();
  }

  async retire(): Promise<void> {
    this.isRetired = true;
    await this.settling?.catch(() => undefined);
    await retireGateway(this.database, this.id);
  }

  private unsettle(userId: Id, alwaysTell = false): Unsettled {
    const entry = this.unsettled.get(userId) ?? { alwaysTell, waiting: [] };
    entry.alwaysTell ||= alwaysTell;
    this.unsettled.set(userId, entry);
    return entry;
  }

  private settle(): Promise<void> {
    const run = async (): Promise<void> => {
      while (this.unsettled.size > 0 && !this.isRetired) {
        await this.recordSome();
        await sleep(REST_MS);
      }
    };
    return (this.settling ??= run().finally(() => (this.settling = undefined)));
  }

  private async recordSome(): Promise<void> {
    const batch = new Map<Id, Unsettled>();
    try {
      await this.database.transact(async (work) => {
        if (this.here.size > 0) await this.register(work);
        // Chosen only now, as connections come and go while we wait for our turn.
        for (const [userId, entry] of this.unsettled) {
          this.unsettled.delete(userId);
          if (batch.set(userId, entry).size === PRESENCES_PER_TURN) break;
        }
        const changes = [...batch].map(
          ([userId, { alwaysTell }]) =>
            [
              userId,
              { isHere: this.here.has(userId), isLooking: this.lookedAt.has(userId), alwaysTell },
            ] as const,
        );
        await setPresences(work, this.id, new Map(changes));
      });
    } catch (error) {
      for (const [userId, { alwaysTell }] of batch) this.unsettle(userId, alwaysTell);
      throw error;
    } finally {
      for (const { waiting } of batch.values()) for (const wake of waiting) wake();
    }
  }

  private async register({ db }: Work): Promise<void> {
    const { numUpdatedRows } = await db
      .updateTable('gateways')
      .set((eb) => ({ beat: eb('beat', '+', 1) }))
      .where('id', '=', this.id)
      .where('beat', '>=', 0)
      .executeTakeFirstOrThrow();
    if (numUpdatedRows > 0n) return;
    // We are new, or were given up for dead.
    await db.replaceInto('gateways').values({ id: this.id, beat: 0 }).execute();
    for (const userId of this.here.keys()) this.unsettle(userId);
  }
}

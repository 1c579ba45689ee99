import { randomBytes } from 'node:crypto';
import { retireGateway, setPresence } from '@eludris/chat';
import type { Database, Work } from '@eludris/db';
import type { Id } from '@eludris/todel';

/** Keeps the database's record of who is connected to this process true, through any outage. */
export class Presence {
  private readonly id = randomBytes(8).toString('hex');
  private readonly connectionsByUser = new Map<Id, number>();
  /** Users whose record may be wrong. The next beat puts it right. */
  private readonly unsettled = new Set<Id>();
  private isRetired = false;

  constructor(private readonly database: Database) {}

  /** Every call needs its `leave`, also when this fails. */
  arrive(userId: Id, alwaysTell: boolean): Promise<void> {
    this.connectionsByUser.set(userId, (this.connectionsByUser.get(userId) ?? 0) + 1);
    return this.record(userId, alwaysTell);
  }

  leave(userId: Id): void {
    const left = (this.connectionsByUser.get(userId) ?? 1) - 1;
    if (left > 0) return void this.connectionsByUser.set(userId, left);
    this.connectionsByUser.delete(userId);
    this.record(userId).catch(() => undefined);
  }

  /** Shows that we live. An idle gateway writes nothing, and lets its empty record be reaped. */
  async beat(): Promise<void> {
    if (this.connectionsByUser.size > 0)
      await this.database.transact((work) => this.register(work));
    await Promise.all([...this.unsettled].map((userId) => this.record(userId)));
  }

  async retire(): Promise<void> {
    this.isRetired = true;
    await retireGateway(this.database, this.id);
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
    for (const userId of this.connectionsByUser.keys()) this.unsettled.add(userId);
  }

  private async record(userId: Id, alwaysTell = false): Promise<void> {
    if (this.isRetired) return;
    this.unsettled.delete(userId);
    try {
      await this.database.transact(async (work) => {
        // Read only now, as connections come and go while we wait for our turn.
        const isHere = this.connectionsByUser.has(userId);
        if (isHere) await this.register(work);
        await setPresence(work, { user_id: userId, gateway_id: this.id }, { isHere, alwaysTell });
      });
    } catch (error) {
      this.unsettled.add(userId);
      throw error;
    }
  }
}

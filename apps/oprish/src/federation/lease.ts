/** Picks the one Oprish that keeps up the links. Two at once would waste traffic, and the cursors would still hold. */
import { randomBytes } from 'node:crypto';
import type { Database, Work } from '@eludris/db';

const BEAT_MS = 2000;

export class Lease {
  private readonly holder = randomBytes(8).toString('hex');
  private beatAt: number | undefined;
  private seen = { mark: '', looks: 0 };

  /** It counts its own looks and reads no other's clock. `patience` is how many must find a holder unmoved. */
  constructor(
    private readonly database: Database,
    private readonly patience: number,
  ) {}

  /** Tells whether this process has it. `withBeat` shares the turn that renews it. */
  async hold(withBeat: (work: Work) => Promise<void>): Promise<boolean> {
    if (this.beatAt === undefined) return this.take();
    if (performance.now() - this.beatAt < BEAT_MS) return true;
    const isKept = await this.database.transact(async (work) => {
      const { numUpdatedRows } = await work.db
        .updateTable('link_lease')
        .set((eb) => ({ beat: eb('beat', '+', 1) }))
        .where('holder', '=', this.holder)
        .executeTakeFirstOrThrow();
      if (numUpdatedRows > 0n) await withBeat(work);
      return numUpdatedRows > 0n;
    });
    this.beatAt = isKept ? performance.now() : undefined;
    return isKept;
  }

  async release(): Promise<void> {
    if (this.beatAt === undefined) return;
    this.beatAt = undefined;
    await this.database.transact(({ db }) =>
      db.deleteFrom('link_lease').where('holder', '=', this.holder).execute(),
    );
  }

  private async take(): Promise<boolean> {
    const look = async ({ db }: Pick<Work, 'db'>) => {
      const row = await db.selectFrom('link_lease').selectAll().executeTakeFirst();
      return row ? `${row.holder} ${row.beat}` : '';
    };
    const mark = await look(this.database);
    this.seen = { mark, looks: mark === this.seen.mark ? this.seen.looks + 1 : 0 };
    if (mark !== '' && this.seen.looks < this.patience) return false;
    const isTaken = await this.database.transact(async (work) => {
      if ((await look(work)) !== mark) return false;
      await work.db.deleteFrom('link_lease').execute();
      await work.db.insertInto('link_lease').values({ holder: this.holder, beat: 0 }).execute();
      return true;
    });
    if (isTaken) this.beatAt = performance.now();
    return isTaken;
  }
}

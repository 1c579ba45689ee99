import { setTimeout as sleep } from 'node:timers/promises';
import type { Queries, Tables } from '@eludris/db';
import { invalid, notFound } from '@eludris/todel';
import {
  canResize,
  isTooBigToProcess,
  PROCESSING_LIMITS,
  resizeImage,
  type ImageShape,
} from './media/image';
import { loadSharp } from './media/image-library';
import { releaseObjects } from './loose-objects';
import { shapeOf } from './media/inspect';
import { findBlob, type BlobRow } from './records';
import { keyPrefix, newObjectKey, type Shelves } from './shelves';

type Rendition = Tables['renditions'];

const POLL_MS = 50;
/** After this long, we no longer wait for another process to finish a rendition. */
const PATIENCE_MS = 60_000;
/** Recording every use would turn reads into writes. */
const USE_RECORDED_EVERY_MS = 10 * 60_000;
const EVICTION_BATCH = 200;

/** The stored object that answers a request. */
export type Variant = Pick<BlobRow, 'object_key' | 'size'>;

const findRendition = (db: Queries, hash: string, side: number): Promise<Rendition | undefined> =>
  db
    .selectFrom('renditions')
    .selectAll()
    .where('hash', '=', hash)
    .where('side', '=', side)
    .executeTakeFirst();

/** Resized images. Each is made once across all processes, and together they keep to a budget. */
export class Renditions {
  private readonly underWay = new Map<string, Promise<Rendition>>();

  constructor(
    private readonly shelves: Shelves,
    private readonly budgetBytes: number,
  ) {}

  /** The image fitted in a square, which is the original when that fits already. */
  async fit(blob: BlobRow, side: number): Promise<Variant> {
    if (blob.kind !== 'image') throw invalid('bucket', 'Only an image can be resized');
    const shape = shapeOf(blob);
    // We cannot decode this at all, and every browser can.
    if (blob.content_type === 'image/avif' && shape.frames > 1) return blob;
    if (isTooBigToProcess(shape)) {
      throw invalid('size', `An image can be resized only if it has ${PROCESSING_LIMITS}`);
    }
    // We can read only the first frame of an animated PNG, and would rather keep the animation.
    if (Math.max(shape.width, shape.height) <= side || blob.content_type === 'image/apng')
      return blob;
    if (!canResize(blob.content_type)) {
      throw invalid('bucket', `An image of type ${blob.content_type} cannot be resized`);
    }

    const name = `${blob.hash}-${side}`;
    let rendition = this.underWay.get(name);
    if (!rendition) {
      rendition = this.obtain(blob, shape, side).finally(() => this.underWay.delete(name));
      this.underWay.set(name, rendition);
    }
    return rendition;
  }

  /** Drops the record of a rendition whose object has gone missing, so that it is made again. */
  async forget({ hash }: BlobRow, { object_key }: Variant): Promise<void> {
    await this.shelves.database.transact(({ db }) =>
      db
        .deleteFrom('renditions')
        .where('hash', '=', hash)
        .where('object_key', '=', object_key)
        .execute(),
    );
  }

  private async obtain(blob: BlobRow, shape: ImageShape, side: number): Promise<Rendition> {
    const { database, loose } = this.shelves;
    const name = `${blob.hash}-${side}`;
    const key = newObjectKey('renditions', name);
    for (;;) {
      const existing = await findRendition(database.db, blob.hash, side);
      if (existing) return this.noteUse(existing);

      const isOursToMake = await database.transact(async ({ db }) => {
        if (await findRendition(db, blob.hash, side)) return false;
        if (await loose.isBeingWritten(db, keyPrefix('renditions', name), PATIENCE_MS))
          return false;
        await loose.announce(db, key);
        return true;
      });
      if (isOursToMake) break;
      await sleep(POLL_MS);
    }

    try {
      const size = await this.make(blob, shape, side, key);
      const rendition = { hash: blob.hash, side, object_key: key, size, used_at: Date.now() };
      return await database.transact(({ db }) => this.record(db, rendition));
    } finally {
      // This also removes what was evicted. Should it fail, the sweep will get to it.
      await loose.abandon(key).catch(() => undefined);
    }
  }

  private make(blob: BlobRow, shape: ImageShape, side: number, key: string): Promise<number> {
    const { storage, scratch } = this.shelves;
    return scratch.use(async (write) => {
      const content = await storage.open(blob.object_key);
      if (!content) throw notFound();
      const original = await write(content).finally(() => content.destroy());
      await loadSharp();
      const bytes = await resizeImage(original.path, blob.content_type, shape, side).catch(() => {
        throw invalid('size', 'The image is damaged, or took too long to resize');
      });
      await storage.put(key, (await write([bytes])).path);
      return bytes.length;
    });
  }

  private async record(db: Queries, rendition: Rendition): Promise<Rendition> {
    // The file was removed while we were at work.
    if (!(await findBlob(db, rendition.hash))) throw notFound();
    const rival = await findRendition(db, rendition.hash, rendition.side);
    if (rival) return rival;

    await this.makeRoom(db, rendition.size);
    await this.shelves.loose.keep(db, rendition.object_key);
    await db.insertInto('renditions').values(rendition).execute();
    return rendition;
  }

  private async makeRoom(db: Queries, bytes: number): Promise<void> {
    const { total } = await db
      .selectFrom('renditions')
      .select(({ fn }) => fn.sum('size').as('total'))
      .executeTakeFirstOrThrow();
    let excess = Number(total) + bytes - this.budgetBytes;
    while (excess > 0) {
      const oldest = await db
        .selectFrom('renditions')
        .selectAll()
        .orderBy('used_at')
        .limit(EVICTION_BATCH)
        .execute();
      if (oldest.length === 0) return;
      for (const { hash, side, object_key, size } of oldest) {
        if (excess <= 0) return;
        excess -= size;
        await db
          .deleteFrom('renditions')
          .where('hash', '=', hash)
          .where('side', '=', side)
          .execute();
        await releaseObjects(db, [object_key]);
      }
    }
  }

  private noteUse(rendition: Rendition): Rendition {
    if (Date.now() - rendition.used_at < USE_RECORDED_EVERY_MS) return rendition;
    this.shelves.database
      .transact(({ db }) =>
        db
          .updateTable('renditions')
          .set({ used_at: Date.now() })
          .where('hash', '=', rendition.hash)
          .where('side', '=', rendition.side)
          .execute(),
      )
      // At worst it is evicted early.
      .catch(() => undefined);
    return rendition;
  }
}

import { statfs } from 'node:fs/promises';
import type { Settings } from '@eludris/config';
import type { Queries } from '@eludris/db';
import { ApiError, formatBytes, invalid, SYSTEM_USER_ID, type Id } from '@eludris/todel';
import type { Chunks } from './scratch';
import { totalOf, WHOLE_INSTANCE } from './usage';

export type Quotas = Settings['quotas'];

/** The disk is looked at this often, as other uploads fill it at the same time. */
const DISK_STEP_BYTES = 1_000_000;

const noRoom = (info: string): ApiError => new ApiError(507, { type: 'SERVER', info });

export const quotaOf = (quotas: Quotas, uploaderId: Id): number | undefined =>
  uploaderId === SYSTEM_USER_ID ? quotas.anonymous : quotas.user;

export const homeOfUploader = async (db: Queries, uploaderId: Id | null): Promise<Id | null> =>
  (
    await db
      .selectFrom('visitors')
      .select('peer_id')
      .where('user_id', '=', uploaderId)
      .executeTakeFirst()
  )?.peer_id ?? null;

/** Gives a check that throws unless so many more bytes fit under the quotas as they stand now. */
export async function quotaCheck(
  db: Queries,
  quotas: Quotas,
  uploaderId: Id,
): Promise<(bytes: number) => void> {
  const leftOf = async (ownerId: Id, quota: number | undefined) =>
    quota === undefined ? Infinity : quota - (await totalOf(db, ownerId)).bytes;
  const quota = quotaOf(quotas, uploaderId);
  const [own, shared] = [
    await leftOf(uploaderId, quota),
    await leftOf(WHOLE_INSTANCE, quotas.instance),
  ];
  const peerId = quotas.peer === undefined ? null : await homeOfUploader(db, uploaderId);
  const ofPeer = peerId === null ? Infinity : await leftOf(peerId, quotas.peer);
  return (bytes) => {
    if (bytes > ofPeer)
      throw invalid('file', 'This is past the storage quota for visitors from your instance', 413);
    if (bytes > own) {
      const room = `${formatBytes(Math.max(0, own))} of ${formatBytes(quota ?? 0)} is left`;
      throw invalid(
        'file',
        uploaderId === SYSTEM_USER_ID
          ? `This is past the storage quota for anonymous uploads: ${room}. Send a token`
          : `This is past your storage quota: ${room}. Delete some of your files`,
        413,
      );
    }
    if (bytes > shared) throw noRoom("This is past the instance's storage quota");
  };
}

/** The room for one upload. It refuses early, and the transaction that records the file has the last word. */
export class Allowance {
  private size = 0;

  constructor(
    private readonly checkQuotas: (bytes: number) => void,
    private readonly disk: { folder: string; reserveBytes: number },
  ) {}

  /** Throws unless so many bytes are sure to fit. */
  async expect(bytes: number): Promise<void> {
    this.checkQuotas(bytes);
    await this.requireDisk(bytes);
  }

  /** Passes a file on for as long as it fits. Several add up. */
  async *passing(chunks: Chunks): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      const before = this.size;
      this.checkQuotas((this.size += chunk.length));
      if (Math.ceil(before / DISK_STEP_BYTES) < Math.ceil(this.size / DISK_STEP_BYTES))
        await this.requireDisk(chunk.length);
      yield chunk;
    }
  }

  private async requireDisk(bytes: number): Promise<void> {
    if (this.disk.reserveBytes === 0) return;
    const { bavail, bsize } = await statfs(this.disk.folder);
    if (bavail * bsize - bytes < this.disk.reserveBytes)
      throw noRoom('The server has no disk space left for uploads');
  }
}

/** A visitor's avatar and banner are copied here, so that every client shows them as it does any other. */
import { findAccount } from '@eludris/chat';
import type { RowOf } from '@eludris/db';
import { pathOf, PeerFailure, problemIn, TooLarge } from '@eludris/federation';
import type { Received } from '@eludris/files';
import { ApiError, type Id } from '@eludris/todel';
import { updateUser } from '../../accounts/users';
import { portraitsChanged } from '../../files/portraits';
import type { Line } from '../line';
import type { Tools } from '../tools';

const LOOK_MS = 1000;

/** Nothing for a file that we do not take: one that is gone, too large, no image, or past a quota. */
async function copyOf(
  { config, files, peering }: Tools,
  line: Line,
  uploaderId: Id,
  bucket: 'avatars' | 'banners',
  id: Id | null,
): Promise<Id | null> {
  if (id === null) return null;
  const peer = await line.peer();
  try {
    const allowance = await files.allowanceFor(uploaderId);
    return await files.scratch.use(async (write) => {
      let content: Received | undefined;
      const store = async (chunks: AsyncIterable<Buffer>) =>
        (content = await write(allowance.passing(chunks)));
      const reply = await peering.call(peer, {
        ...{ kind: 'file', method: 'GET', path: pathOf(['this', bucket, id]), signal: line.signal },
        download: { maxBytes: config.fileSize, store },
      });
      if (!content) throw problemIn(peer.host, reply);
      return (
        await files.add(content, {
          bucket,
          name: bucket,
          spoiler: false,
          uploaderId,
          isTransient: true,
          isVisitors: true,
        })
      ).id;
    });
  } catch (error) {
    const isForGood =
      error instanceof PeerFailure
        ? error instanceof TooLarge
        : error instanceof ApiError && error.status !== 429 && error.status < 500;
    if (isForGood) return null;
    throw error;
  }
}

async function fetchFor(
  tools: Tools,
  line: Line,
  { user_id, home_avatar, home_banner }: RowOf<'visitors'>,
): Promise<void> {
  const avatar = await copyOf(tools, line, user_id, 'avatars', home_avatar);
  const banner = await copyOf(tools, line, user_id, 'banners', home_banner);
  await tools.database.transact(async (work) => {
    const { db } = work;
    const now = await db
      .selectFrom('visitors')
      .selectAll()
      .where('user_id', '=', user_id)
      .executeTakeFirst();
    const before = await findAccount(db, 'id', user_id);
    // If they have changed it again meanwhile, it is still due.
    const isCurrent = before && now?.home_avatar === home_avatar && now.home_banner === home_banner;
    if (isCurrent) {
      await db
        .updateTable('visitors')
        .set({ portraits_due: 0 })
        .where('user_id', '=', user_id)
        .execute();
      await updateUser(work, user_id, { avatar, banner });
    }
    await portraitsChanged(db, user_id, [before?.avatar, before?.banner, avatar, banner]);
  });
}

export async function fetchPortraits(tools: Tools, line: Line): Promise<void> {
  const due = tools.database.db
    .selectFrom('visitors')
    .selectAll()
    .where('portraits_due', '=', 1)
    .where('peer_id', '=', line.peerId)
    .limit(1);
  for (;;) {
    const visitor = await due.executeTakeFirst();
    await (visitor ? fetchFor(tools, line, visitor) : line.rest(LOOK_MS));
  }
}

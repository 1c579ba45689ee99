import { loadMembers, loadPublicUsers } from '@eludris/chat';
import type { Queries } from '@eludris/db';
import {
  mentionsIn,
  messageNotice,
  postNotice,
  shownName,
  type Id,
  type MentionNamer,
  type Notice,
} from '@eludris/todel';
import { presentMessage } from '../messages/present';
import { findWritten } from '../posts/present';
import type { Place } from './recipients';

const MAX_NAMES = 20;

/** From the message as it is now, so that one which has been deleted meanwhile gives nothing. */
export async function noticeOf(
  db: Queries,
  { channel, sphere }: Place,
  id: Id,
): Promise<Notice | undefined> {
  const row = await db.selectFrom('messages').selectAll().where('id', '=', id).executeTakeFirst();
  if (!row) return undefined;
  const userIds = [row.author_id, ...mentionsIn(row.content ?? '').slice(0, MAX_NAMES)];
  const users = await loadPublicUsers(db, userIds);
  const members = await loadMembers(db, sphere ? [sphere.id] : [], { userIds });
  const nameOf: MentionNamer = (type, named) => {
    if (type === 'role') return sphere?.roles.find((role) => role.id === named)?.name;
    // A channel's name may be hidden from some of those who get this.
    if (type === 'channel') return undefined;
    const user = users.get(named);
    const nickname = members.find((member) => member.user.id === named)?.nickname;
    return user && shownName(user, nickname);
  };
  const sphereName = sphere && (sphere.name ?? sphere.slug);
  if (channel.type === 'FORUM') {
    const written = await findWritten(db, id);
    return written && postNotice(written, sphereName ?? '', nameOf);
  }
  const message = await presentMessage(db, { channel, message: { ...row, reference_id: null } });
  return messageNotice(message, sphereName, nameOf);
}

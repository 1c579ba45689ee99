import { countRows } from '@eludris/db';
import { Emoji, EmojiName, IdSchema } from '@eludris/todel';
import Type from 'typebox';
import { inSphere, onEmoji, read, write } from '../access';
import { audit } from '../audit/audit';
import { requireFile } from '../files/fields';
import { requireRoom } from '../limits';

export const createEmoji = write({
  method: 'POST',
  path: '/spheres/:sphere/emojis',
  summary: 'Add an emoji, from a file in the `emojis` bucket.',
  bucket: 'create_emoji',
  guard: inSphere('ManageCustomisation'),
  body: Type.Object({ name: EmojiName, file_id: IdSchema }),
  response: { status: 200, schema: Emoji },
  async handler(work, { userId, access, body: { name, file_id } }) {
    const { db, newId, emit } = work;
    const sphere_id = access.sphere.id;
    await requireFile(db, userId, 'file_id', file_id, 'emojis');
    requireRoom('emojis', await countRows(db, 'emojis', { sphere_id, deleted_at: null }));
    const emoji = { id: newId(), file_id, name, uploader_id: userId, sphere_id };
    await db.insertInto('emojis').values(emoji).execute();
    emit({ to: [sphere_id] }, { op: 'EMOJI_CREATE', d: { sphere_id, emoji } });
    await audit(work, access, 'EMOJI_CREATE', { target_id: emoji.id, note: name });
    return emoji;
  },
});

export const getEmoji = read({
  method: 'GET',
  path: '/emojis/:emojiId',
  summary: 'Look an emoji up.',
  auth: 'optional',
  bucket: 'get_emoji',
  guard: onEmoji(),
  response: { status: 200, schema: Emoji },
  handler: (_tools, { access }) => access.emoji,
});

export const editEmoji = write({
  method: 'PATCH',
  path: '/emojis/:emojiId',
  summary: 'Rename an emoji.',
  bucket: 'edit_emoji',
  guard: onEmoji('ManageCustomisation'),
  body: Type.Object({ name: EmojiName }),
  response: { status: 200, schema: Emoji },
  async handler(work, { access, body: { name } }) {
    const { db, emit } = work;
    const { id, sphere_id } = access.emoji;
    await db.updateTable('emojis').set({ name }).where('id', '=', id).execute();
    emit(
      { to: [sphere_id] },
      { op: 'EMOJI_UPDATE', d: { sphere_id, emoji_id: id, data: { name } } },
    );
    await audit(work, access, 'EMOJI_UPDATE', { target_id: id, note: name });
    return { ...access.emoji, name };
  },
});

export const deleteEmoji = write({
  method: 'DELETE',
  path: '/emojis/:emojiId',
  summary: 'Delete an emoji, and all reactions with it.',
  bucket: 'delete_emoji',
  guard: onEmoji('ManageCustomisation'),
  response: { status: 204 },
  async handler(work, { access }) {
    const { db, emit } = work;
    const { id, sphere_id, name } = access.emoji;
    await db.updateTable('emojis').set({ deleted_at: Date.now() }).where('id', '=', id).execute();
    emit({ to: [sphere_id] }, { op: 'EMOJI_DELETE', d: { sphere_id, emoji_id: id } });
    await audit(work, access, 'EMOJI_DELETE', { target_id: id, note: name });
  },
});

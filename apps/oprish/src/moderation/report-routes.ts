import { sphereIdOf } from '@eludris/chat';
import { countRows, type Queries } from '@eludris/db';
import { IdSchema, ReportType, Text, truncate, type Id } from '@eludris/todel';
import Type from 'typebox';
import { adminIds, anyone, findUser, reportableMessage, seesSphere, write } from '../access';
import { disclosed } from '../encryption/disclosure';
import { requireRoom } from '../limits';
import { presentOwnParts } from '../messages/present';
import { pollIn } from '../posts/present';
import { keepEvidence } from './evidence';

interface Reported {
  accused_id: Id;
  sphere_id?: Id | null;
  texts: (string | null)[];
  fileIds: (Id | null)[];
}

async function findReported(
  db: Queries,
  userId: Id,
  { type, id, disclosure }: { type: string; id: Id; disclosure?: string },
): Promise<Reported> {
  if (type === 'USER') {
    const user = await findUser(db, `${id}`, userId);
    const texts = [user.display_name, user.status_text, user.bio];
    return { accused_id: user.id, texts, fileIds: [user.avatar, user.banner] };
  }
  if (type === 'SPHERE') {
    const { sphere } = await seesSphere.check(db, userId, { sphere: id });
    const texts = [sphere.slug, sphere.name, sphere.description];
    return {
      accused_id: sphere.owner_id,
      sphere_id: id,
      texts,
      fileIds: [sphere.icon, sphere.banner],
    };
  }
  const message = await reportableMessage(db, id, userId);
  const files = await db
    .selectFrom('attachments')
    .select('file_id')
    .where('message_id', '=', id)
    .execute();
  const fileIds = files.map(({ file_id }) => file_id);
  const embeds = presentOwnParts(message).embeds.map((embed) =>
    embed.type === 'CUSTOM' ? embed.content : null,
  );
  const post = await db.selectFrom('posts').selectAll().where('id', '=', id).executeTakeFirst();
  const options = (post && pollIn(post))?.options.map(({ text }) => text) ?? [];
  const texts = [
    ...fileIds.map((fileId) => `[file ${fileId}]`),
    ...[message.title, post?.url ?? null, ...options, message.content, ...embeds],
  ];
  const evidence =
    message.ciphertext === null
      ? { texts, fileIds }
      : { texts: await disclosed(db, message, disclosure), fileIds: [] };
  const channel = await db
    .selectFrom('channels')
    .selectAll()
    .where('id', '=', message.channel_id)
    .executeTakeFirstOrThrow();
  return { accused_id: message.author_id, sphere_id: sphereIdOf(channel), ...evidence };
}

export const createReport = write({
  method: 'POST',
  path: '/reports',
  summary: "Report a message, a post, a comment, a user or a sphere to the instance's admins.",
  bucket: 'create_report',
  guard: anyone,
  body: Type.Object({
    type: ReportType,
    id: IdSchema,
    reason: Text(1, 1024, { examples: ['Spam'] }),
    disclosure: Type.Optional(
      Type.String({
        description:
          'For something encrypted: the signed record inside it, which proves what it says.',
      }),
    ),
  }),
  response: { status: 200, schema: Type.Object({ id: IdSchema }) },
  async handler(work, { userId: reporter_id, body }) {
    const { type, id: target_id, reason } = body;
    const { db, newId, emit } = work;
    const { accused_id, sphere_id, texts, fileIds } = await findReported(db, reporter_id, body);
    requireRoom('reports', await countRows(db, 'reports', { reporter_id }));
    const id = newId();
    await db
      .insertInto('reports')
      .values({
        id,
        reporter_id,
        type,
        target_id,
        accused_id,
        sphere_id,
        reason,
        evidence: truncate(texts.filter(Boolean).join(' '), 4096) || null,
      })
      .execute();
    await keepEvidence(
      work,
      id,
      fileIds.filter((fileId) => fileId !== null),
    );
    emit(
      { to: [reporter_id, ...(await adminIds(db))] },
      { op: 'REPORT_CREATE', d: { report_id: id } },
    );
    return { id };
  },
});

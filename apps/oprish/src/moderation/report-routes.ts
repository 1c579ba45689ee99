import { countRows, type Queries } from '@eludris/db';
import { IdSchema, Text, truncate, type Id } from '@eludris/todel';
import Type from 'typebox';
import { anyone, findUser, reportableMessage, seesSphere, write } from '../access';
import { requireRoom } from '../limits';

const ReportType = Type.Enum(['MESSAGE', 'USER', 'SPHERE']);

async function findReported(
  db: Queries,
  userId: Id,
  type: string,
  id: Id,
): Promise<{ accused_id: Id; evidence: string | null }> {
  if (type === 'USER') {
    const user = await findUser(db, `${id}`, userId);
    return { accused_id: user.id, evidence: user.bio };
  }
  if (type === 'SPHERE') {
    const { sphere } = await seesSphere.check(db, userId, { sphere: id });
    return { accused_id: sphere.owner_id, evidence: sphere.slug };
  }
  const message = await reportableMessage(db, id, userId);
  const files = await db
    .selectFrom('attachments')
    .select('file_id')
    .where('message_id', '=', id)
    .execute();
  const evidence = [...files.map(({ file_id }) => `[file ${file_id}]`), message.content ?? ''].join(
    ' ',
  );
  return { accused_id: message.author_id, evidence };
}

export const createReport = write({
  method: 'POST',
  path: '/reports',
  summary: "Report a message, a user or a sphere to the instance's operator.",
  bucket: 'create_report',
  guard: anyone,
  body: Type.Object({
    type: ReportType,
    id: IdSchema,
    reason: Text(1, 1024, { examples: ['Spam'] }),
  }),
  response: { status: 200, schema: Type.Object({ id: IdSchema }) },
  async handler(
    { db, newId, emit },
    { userId: reporter_id, body: { type, id: target_id, reason } },
  ) {
    const { accused_id, evidence } = await findReported(db, reporter_id, type, target_id);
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
        reason,
        evidence: evidence && truncate(evidence, 4096),
      })
      .execute();
    emit({ to: [reporter_id] }, { op: 'REPORT_CREATE', d: { report_id: id } });
    return { id };
  },
});

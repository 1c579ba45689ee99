import { SetupError } from '@eludris/config';
import { timeOfId } from '@eludris/todel';
import { withInstance } from './open-instance';

/** Strangers wrote this text, so nothing in it may steer the terminal. */
const quoted = (text: string): string => JSON.stringify(text).replace(/\p{Cc}/gu, '?');

export const listReports = (): Promise<void> =>
  withInstance(async ({ database: { db } }) => {
    const reports = await db
      .selectFrom('reports')
      .leftJoin('users as reporter', 'reporter.id', 'reports.reporter_id')
      .leftJoin('users as accused', 'accused.id', 'reports.accused_id')
      .selectAll('reports')
      .select(['reporter.username as reporter', 'accused.username as accused'])
      .orderBy('reports.id')
      .execute();
    if (reports.length === 0) console.log('There are no open reports.');
    for (const { id, type, target_id, reporter, accused, reason, evidence } of reports) {
      const date = new Date(timeOfId(id)).toISOString().slice(0, 10);
      console.log(
        `${id}  ${date}  ${reporter ?? 'deleted-user'} reports ${type.toLowerCase()} ${target_id} of ${accused ?? 'deleted-user'}`,
      );
      console.log(
        `  reason:   ${quoted(reason)}${evidence ? `\n  evidence: ${quoted(evidence)}` : ''}`,
      );
    }
  });

export const closeReport = (id: string): Promise<void> =>
  withInstance(async ({ database: { transact } }) => {
    const { numDeletedRows } = await transact(({ db }) =>
      db
        .deleteFrom('reports')
        .where('id', '=', /^\d{1,15}$/.test(id) ? Number(id) : 0)
        .executeTakeFirstOrThrow(),
    );
    if (numDeletedRows === 0n) throw new SetupError(`There is no open report ${id}.`);
    console.log(`Closed report ${id}`);
  });

import { instanceInfo, SetupError } from '@eludris/config';
import * as operator from '@eludris/oprish/operator';
import type { Id, Report } from '@eludris/todel';
import { allOf, dateOf, printJson, quoted, type ListOptions } from './listing';
import { withInstance } from './open-instance';
import { print } from './output';

function idOf(text: string, what: string): Id {
  if (!/^\d{1,15}$/.test(text.trim())) throw new SetupError(`There is no ${what} ${text}.`);
  return Number(text);
}

/** Makes a change, and prints what it gives. */
const act = (
  change: (work: operator.AdminWork, instanceId: number) => Promise<string>,
): Promise<void> =>
  withInstance(async ({ database, files }) => {
    const done = await operator.asOperator(database, (work) => change(work, database.instanceId));
    await files.loose.collect();
    print(done);
  });

export const listReports = ({ json }: ListOptions): Promise<void> =>
  withInstance(async ({ config, database: { db } }) => {
    const reports = await allOf<Report>((last) =>
      operator.openReports(db, { after: last?.id, after_urgent: last?.urgent, limit: 200 }),
    );
    if (json) return printJson(reports);
    if (reports.length === 0) print('There are no open reports.');
    for (const {
      id,
      type,
      target_id,
      reporter,
      forwarded_by,
      accused,
      reason,
      evidence,
      files,
      created_at,
    } of reports) {
      print(
        `${id}  ${dateOf(created_at)}  ${forwarded_by ?? reporter} reports ${type.toLowerCase()} ${target_id} of ${accused}`,
      );
      print(`  reason:   ${quoted(reason)}`);
      if (evidence) print(`  evidence: ${quoted(evidence)}`);
      for (const { copy, original_id } of files)
        print(
          `  copy of ${original_id}: ${instanceInfo(config).effis_url}/${copy.id}?key=${copy.key ?? ''}`,
        );
    }
  });

export const closeReport = (id: string): Promise<void> =>
  act((work) =>
    operator.closeReport(work, idOf(id, 'open report')).then(() => `Closed report ${id}`),
  );

export const forwardReport = (id: string): Promise<void> =>
  withInstance(async (instance) =>
    print(
      `Passed report ${id} to ${await operator.forwardReport(instance, null, idOf(id, 'open report'))}`,
    ),
  );

export const removeSphere = (sphere: string): Promise<void> =>
  act(async (work) => `Removed the sphere ${await operator.removeSphere(work, sphere)}`);

export const removeMessage = (id: string): Promise<void> =>
  act((work) =>
    operator.removeMessage(work, idOf(id, 'message')).then(() => `Removed message ${id}`),
  );

export const removeAttachment = (id: string): Promise<void> =>
  act(async (work, instanceId) => {
    const { name, bucket } = await operator.removeFile(work, instanceId, id);
    return `Removed ${quoted(name)} from ${bucket}`;
  });

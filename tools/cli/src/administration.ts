import { SetupError } from '@eludris/config';
import * as operator from '@eludris/oprish/operator';
import { formatBytes, type AdminLogEntry, type SignUpInvite } from '@eludris/todel';
import { allOf, dateOf, printJson, printTable, type ListOptions } from './listing';
import { withAnyInstance, withInstance } from './open-instance';
import { print, printError } from './output';

function positive(name: string, text: string, max = 999_999): number {
  if (!/^[1-9]\d*$/.test(text) || Number(text) > max)
    throw new SetupError(`--${name} must be a whole number from 1 to ${max}.`);
  return Number(text);
}

export const createInvite = ({ uses, days }: { uses: string; days?: string }): Promise<void> =>
  withAnyInstance(async ({ config, database }) => {
    const wanted = {
      days: days === undefined ? null : positive('days', days),
      uses: positive('uses', uses),
    };
    print(
      (await operator.asOperator(database, (work) => operator.createInvite(work, wanted))).code,
    );
    if (config.registration !== 'invite')
      printError('It is of use once Eludris.toml has registration = "invite".');
  });

export const listInvites = ({ json }: ListOptions): Promise<void> =>
  withInstance(async ({ database: { db } }) => {
    const invites = await allOf<SignUpInvite>((last) =>
      operator.liveInvites(db, { after: last?.code }),
    );
    if (json) return printJson(invites);
    printTable(
      ['CODE', 'USES LEFT', 'EXPIRES'],
      invites.map(({ code, uses_left, expires_at }) => [
        code,
        uses_left,
        expires_at ? dateOf(expires_at) : 'never',
      ]),
    );
  });

export const revokeInvite = (code: string): Promise<void> =>
  withInstance(async ({ database }) => {
    await operator.asOperator(database, (work) => operator.revokeInvite(work, code));
    print(`Revoked ${code}`);
  });

export const printAdminLog = ({ json }: ListOptions): Promise<void> =>
  withInstance(async ({ database: { db } }) => {
    const newestFirst = await allOf<AdminLogEntry>((last) =>
      operator.readAdminLog(db, { before: last?.id, limit: 500 }),
    );
    const entries = newestFirst.reverse();
    if (json) return printJson(entries);
    printTable(
      ['TIME', 'BY', 'ACTION', 'TARGET', 'NOTE'],
      entries.map(({ created_at, admin, action, target, target_id, note }) => [
        new Date(created_at).toISOString().replace('.000', ''),
        admin ?? '(command)',
        action,
        target ?? target_id,
        note,
      ]),
    );
  });

export const printOverview = (options: ListOptions & { days: string }): Promise<void> =>
  withInstance(async ({ database: { db } }) => {
    const days = await operator.lastDays(db, positive('days', options.days, 365));
    const uploaders = await operator.largestUploaders(db);
    if (options.json) return printJson({ days, uploaders });
    printTable(
      ['DAY', 'USERS', 'MESSAGES', 'STORED'],
      days.map(({ day, users, messages, bytes }) => [
        dateOf(day),
        users,
        messages,
        formatBytes(bytes),
      ]),
    );
    print('');
    printTable(
      ['UPLOADER', 'FILES', 'STORED'],
      uploaders.map(({ user_id, username, files, bytes }) => [
        user_id === 0 ? '(anonymous)' : username,
        files,
        formatBytes(bytes),
      ]),
    );
  });

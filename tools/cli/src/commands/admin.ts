import type { Command } from 'commander';
import type { ListOptions } from '../listing';
import { hereOrInContainer } from './folder';
import { JSON_OPTION, requireConsent } from './options';

const moderating = (
  command: Command,
  use: (tools: typeof import('../moderation')) => Promise<void>,
) => hereOrInContainer(command, async () => use(await import('../moderation')));

const administering = (
  command: Command,
  use: (tools: typeof import('../administration')) => Promise<void>,
) => hereOrInContainer(command, async () => use(await import('../administration')));

function addModerationCommands(program: Command): void {
  const reports = program.command('reports').description('see what users have reported');
  reports
    .command('list', { isDefault: true })
    .description('list the open reports')
    .option(...JSON_OPTION)
    .action((options: ListOptions, command: Command) =>
      moderating(command, ({ listReports }) => listReports(options)),
    );
  reports
    .command('close')
    .description('remove a report that has been dealt with')
    .argument('<id>')
    .action((id: string, _options, command: Command) =>
      moderating(command, ({ closeReport }) => closeReport(id)),
    );
  reports
    .command('forward')
    .description("pass a report about a visitor to their home's admins")
    .argument('<id>')
    .action((id: string, _options, command: Command) =>
      moderating(command, ({ forwardReport }) => forwardReport(id)),
    );

  program
    .command('spheres')
    .description('manage spheres')
    .command('remove')
    .description('delete any sphere, with all that is in it')
    .argument('<sphere>', 'a slug or an ID')
    .option('-y, --yes', 'do not ask first')
    .action(async (sphere: string, _options, command: Command) => {
      await requireConsent(command, `This deletes the sphere ${sphere} for good.`);
      await moderating(command, ({ removeSphere }) => removeSphere(sphere));
    });
  program
    .command('messages')
    .description('manage messages')
    .command('remove')
    .description('delete any message')
    .argument('<id>')
    .action((id: string, _options, command: Command) =>
      moderating(command, ({ removeMessage }) => removeMessage(id)),
    );
}

function addInviteCommands(program: Command): void {
  const invites = program.command('invites').description('manage sign-up codes');
  invites
    .command('create')
    .description('print a new sign-up code')
    .option('--uses <count>', 'how many accounts it can make', '1')
    .option('--days <count>', 'how long it lasts (default: until it is used up)')
    .action((options: { uses: string; days?: string }, command: Command) =>
      administering(command, ({ createInvite }) => createInvite(options)),
    );
  invites
    .command('list')
    .description('list the codes that still work')
    .option(...JSON_OPTION)
    .action((options: ListOptions, command: Command) =>
      administering(command, ({ listInvites }) => listInvites(options)),
    );
  invites
    .command('revoke')
    .description('make a code stop working')
    .argument('<code>')
    .action((code: string, _options, command: Command) =>
      administering(command, ({ revokeInvite }) => revokeInvite(code)),
    );
}

export function addAdminCommands(program: Command): void {
  addModerationCommands(program);
  addInviteCommands(program);
  const admin = program.command('admin').description('see what the admins see');
  admin
    .command('overview')
    .description('users, messages and storage by day, and the largest uploaders')
    .option('--days <count>', 'how many days', '30')
    .option(...JSON_OPTION)
    .action((options: ListOptions & { days: string }, command: Command) =>
      administering(command, ({ printOverview }) => printOverview(options)),
    );
  admin
    .command('log')
    .description('list what admins and this command have done')
    .option(...JSON_OPTION)
    .action((options: ListOptions, command: Command) =>
      administering(command, ({ printAdminLog }) => printAdminLog(options)),
    );
}

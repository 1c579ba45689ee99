import { Option, type Command } from 'commander';
import type { PeerRemoval } from '@eludris/todel';
import type { ListOptions } from '../listing';
import { hereOrInContainer } from './folder';
import { JSON_OPTION, requireConsent } from './options';

const federating = (
  command: Command,
  use: (tools: typeof import('../federation')) => Promise<void>,
) => hereOrInContainer(command, async () => use(await import('../federation')));

export function addFederationCommands(program: Command): void {
  const federation = program.command('federation').description('manage other instances');
  federation
    .command('list', { isDefault: true })
    .description('list them, with their keys, lag and usage')
    .option(...JSON_OPTION)
    .action((options: ListOptions, command: Command) =>
      federating(command, ({ listPeers }) => listPeers(options)),
    );
  federation
    .command('allow')
    .description('allow one, or lift its block')
    .argument('<host>', 'its host name, or its URL if it is under a sub-path')
    .action((host: string, _options, command: Command) =>
      federating(command, ({ allowPeer }) => allowPeer(host)),
    );
  federation
    .command('block')
    .description('stop all exchange with one at once, and with its subdomains and ports')
    .argument('<host>')
    .addOption(
      new Option(
        '--remove <what>',
        'also erase its visitors, alone or with all that they wrote and uploaded',
      ).choices(['visitors', 'content']),
    )
    .option('-y, --yes', 'do not ask first')
    .action(async (host: string, { remove }: { remove?: PeerRemoval }, command: Command) => {
      if (remove)
        await requireConsent(
          command,
          `This erases all visitors from ${host}, its subdomains and its ports for good.`,
        );
      await federating(command, ({ blockPeer }) => blockPeer(host, remove));
    });
  federation
    .command('accept-key')
    .description(
      'take a changed key for its own, so that whoever holds that speaks for its visitors',
    )
    .argument('<host>')
    .argument(
      '<fingerprint>',
      'as its operator has told you. Put -- before one that starts with a dash',
    )
    .action((host: string, fingerprint: string, _options, command: Command) =>
      federating(command, ({ acceptKey }) => acceptKey(host, fingerprint)),
    );
}

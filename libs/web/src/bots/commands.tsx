/** The commands that the composer offers after a slash. */
import type { BotCommands, Command, User } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { nameOf, type Place } from '../store/lookup';
import { client } from '../store/session';
import { useEventCount, useLoaded } from '../ui/actions';
import type { Choice } from '../ui/choice-list';
import { Dialog } from '../ui/dialogs';
import { bestMatches } from '../ui/matching';
import { Avatar } from '../ui/pieces';
import { interact, OptionsForm } from './interactions';

const MAX_SHOWN = 8;

/** Text that goes on past the name is an ordinary message, which is what plain-text bots read. */
export function useCommands(
  place: Place,
  text: string,
  onChosen: () => void,
): { offers: Choice[]; dialog: JSX.Element | undefined } {
  const channelId = place.channel.id;
  const typed = /^\/([^\s/]*)$/.exec(text)?.[1];
  const changes = useEventCount('COMMANDS_UPDATE');
  const { value: bots = [] } = useLoaded<BotCommands[]>(
    async () => (typed === undefined ? [] : client.api.getCommands({ channelId })),
    typed !== undefined && changes,
  );
  const [chosen, setChosen] = useState<Command & { bot: User }>();
  const all = bots.flatMap(({ bot, commands }) => commands.map((each) => ({ ...each, bot })));
  const found = typed === undefined ? [] : bestMatches(all, ({ name }) => [name], typed, MAX_SHOWN);
  const offers = found.map((command) => ({
    key: `${command.bot.id} ${command.name}`,
    view: (
      <>
        <Avatar user={command.bot} />
        <bdi>/{command.name}</bdi>
        <bdi class="grow muted">{command.description}</bdi>
        <bdi class="tag">{nameOf(command.bot, place.sphere)}</bdi>
      </>
    ),
    choose() {
      setChosen(command);
      onChosen();
    },
  }));
  if (!chosen) return { offers, dialog: undefined };

  const [asked, close] = [{ bot_id: chosen.bot.id, name: chosen.name }, () => setChosen(undefined)];
  const dialog = (
    <Dialog title={`/${chosen.name}`} class="small" onClose={close}>
      <p class="muted">
        {chosen.description} <bdi class="tag">@{chosen.bot.username}</bdi>
      </p>
      <OptionsForm
        place={place}
        options={chosen.options ?? []}
        submit="Run"
        onSubmit={(options) =>
          interact(channelId, { ...asked, type: 'COMMAND', options }).then(close)
        }
        complete={async (focused, options) =>
          (await client.interact(channelId, { ...asked, type: 'COMPLETION', focused, options }))
            .choices ?? []
        }
      />
    </Dialog>
  );
  return { offers, dialog };
}

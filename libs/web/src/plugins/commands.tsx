/** Plugins' commands in the composer. */
import type { Choice } from '../ui/choice-list';
import { pluginCommands, type PluginCommand } from './hooks';

/** One that is typed out is not offered, so that Enter runs it. */
export const pluginOffers = (typed: string, onText: (text: string) => void): Choice[] =>
  [...pluginCommands]
    .filter(
      ({ name }) => typed.startsWith('/') && `/${name}`.startsWith(typed) && `/${name}` !== typed,
    )
    .map(({ name, description }) => ({
      key: `plugin ${name}`,
      view: (
        <>
          <bdi>/{name}</bdi>
          <bdi class="grow muted">{description}</bdi>
          <span class="tag">plugin</span>
        </>
      ),
      choose: () => onText(`/${name} `),
    }));

export function pluginCommandIn(
  typed: string,
): { command: PluginCommand; text: string } | undefined {
  const [, name, text = ''] = /^\/(\S+)\s*(.*)$/s.exec(typed) ?? [];
  const command = [...pluginCommands].find((each) => each.name === name);
  return command && { command, text };
}

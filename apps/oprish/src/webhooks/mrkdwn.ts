/** Slack's markup, which looks like Markdown and means other things. */
import { link, plain, timeAt, type MaybeText } from './compose';

const ENTITIES: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>' };
const unescaped = (text: string): string =>
  text.replace(/&(amp|lt|gt);/g, (entity) => ENTITIES[entity] ?? entity);

const TOKEN =
  /(```[^]*?```|`[^`\n]+`)|<((?:[@#!]|[a-z]+:)[^<>|\n]*)(?:\|([^<>]*))?>|(?<![\p{L}\p{N}*~])([*~])(?=[^\s*~])([^\n*~]*[^\s*~])\4(?![\p{L}\p{N}*~])|&(?:amp|lt|gt);/gmu;

/** Slack's users and channels are not ours, so their mentions become plain words. */
function special(target: string, label: string | undefined): string {
  const seconds = /^!date\^(\d{1,12})\^/.exec(target)?.[1];
  if (seconds) return timeAt(Number(seconds) * 1000);
  if (!/^[@#!]/.test(target)) return link(plain(label), target) || plain(target);
  const name = (label ?? target.slice(1)).replace(/^[@#]/, '');
  return plain(`${target.startsWith('#') ? '#' : '@'}${name}`);
}

export const fromMrkdwn = (text: MaybeText): string =>
  (text ?? '').replace(
    TOKEN,
    (found, code?: string, target?: string, label?: string, marker?: string, inner?: string) => {
      if (code) return unescaped(code);
      if (target) return special(unescaped(target), label && unescaped(label));
      if (marker) return marker.repeat(2) + fromMrkdwn(inner) + marker.repeat(2);
      return found === '&lt;' ? '\\<' : unescaped(found);
    },
  );

/** For the fields in which Slack reads no markup. */
export const fromPlainText = (text: MaybeText): string => plain(unescaped(text ?? ''));

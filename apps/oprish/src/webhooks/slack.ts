/** The body of Slack's incoming webhooks, with its blocks and its older attachments. */
import { lengthOf, Maybe, type EmbedIn } from '@eludris/todel';
import Type, { type Static } from 'typebox';
import {
  anything,
  bold,
  embedOf,
  joined,
  link,
  MAX_EMBEDS,
  plain,
  text,
  timeAt,
  type Post,
} from './compose';
import { fromMrkdwn, fromPlainText } from './mrkdwn';

const MAX_DEPTH = 6;
const Blocks = Maybe(Type.Array(Type.Unknown(), { maxItems: 100, description: 'Block Kit.' }));

const Attachment = Type.Object({
  color: anything('`good`, `warning`, `danger` or `#rrggbb`.'),
  fallback: text,
  pretext: text,
  author_name: text,
  author_link: text,
  title: text,
  title_link: text,
  text,
  fields: Maybe(Type.Array(Type.Object({ title: text, value: anything('Text or a number.') }))),
  actions: Maybe(Type.Array(Type.Object({ text, url: text }))),
  image_url: text,
  thumb_url: text,
  footer: text,
  ts: anything('Unix time in seconds.'),
  blocks: Blocks,
});

export const SlackMessage = Type.Object(
  {
    text: Maybe(Type.String({ examples: ['The build has *passed*.'] })),
    mrkdwn: Maybe(Type.Boolean()),
    username: text,
    icon_url: text,
    blocks: Blocks,
    attachments: Maybe(Type.Array(Attachment, { maxItems: 100 })),
  },
  { title: 'SlackMessage' },
);

const NAMED_COLOURS = new Map([
  ['good', '#2eb886'],
  ['warning', '#daa038'],
  ['danger', '#a30200'],
]);

function colourOf(color: unknown): string | undefined {
  if (typeof color !== 'string') return undefined;
  const digits = /^#?([\da-f]{6}|[\da-f]{3})$/i.exec(color)?.[1];
  if (!digits) return NAMED_COLOURS.get(color);
  return `#${digits.length === 3 ? digits.replace(/./g, '$&$&') : digits}`;
}

const words = (value: unknown): string =>
  typeof value === 'string' || typeof value === 'number' ? `${value}` : '';

/** Slack keeps adding kinds of block. One that is not named here gives whatever text it holds. */
function blockText(block: unknown, depth = 0): string {
  if (typeof block !== 'object' || block === null || depth > MAX_DEPTH) return '';
  const { type, text, url, image_url, alt_text, name, fields, elements, accessory } =
    block as Record<string, unknown>;
  const inner = (children: unknown, separator?: string): string =>
    joined(
      [children].flat().map((child) => blockText(child, depth + 1)),
      separator,
    );
  switch (type) {
    case 'mrkdwn':
      return fromMrkdwn(words(text));
    case 'markdown':
      return words(text);
    case 'plain_text':
    case 'text':
      return fromPlainText(words(text));
    case 'emoji':
      return `:${plain(words(name))}:`;
    case 'header':
      return bold(inner(text));
    case 'link':
      return link(plain(words(text)), url);
    case 'button':
      return url ? link(inner(text), url) : '';
    case 'image':
      // Inside another block it is an icon.
      return depth === 0 ? link(plain(words(alt_text)), image_url) : '';
    case 'context':
    case 'actions':
      return inner(elements, ' · ');
    case 'rich_text_section':
    case 'rich_text_quote':
    case 'rich_text_preformatted':
      return [elements]
        .flat()
        .map((child) => blockText(child, depth + 1))
        .join('');
    default:
      return inner([text, fields, elements, accessory].flat());
  }
}

const blocksText = (blocks: unknown[] | null | undefined): string =>
  joined((blocks ?? []).map((block) => blockText(block)));

function toEmbed(attachment: Static<typeof Attachment>): EmbedIn[] {
  const { fields, actions, ts, image_url, thumb_url } = attachment;
  const body = joined([
    fromMrkdwn(attachment.pretext),
    link(fromPlainText(attachment.author_name), attachment.author_name && attachment.author_link),
    bold(link(fromPlainText(attachment.title), attachment.title && attachment.title_link)),
    fromMrkdwn(attachment.text),
    blocksText(attachment.blocks),
    ...(fields ?? []).flatMap(({ title, value }) => [
      bold(fromPlainText(title)),
      fromMrkdwn(words(value)),
    ]),
  ]);
  const buttons = (actions ?? []).map(
    (action) => action.url && link(plain(action.text), action.url),
  );
  const footer = joined(
    [...buttons, fromMrkdwn(attachment.footer), timeAt(Number(words(ts) || NaN) * 1000)],
    ' · ',
  );
  return embedOf([body || fromMrkdwn(attachment.fallback), footer], {
    picture: image_url || thumb_url,
    colour: colourOf(attachment.color),
  });
}

/** Slack takes far more than a message here holds. So long text becomes an embed, which holds more. */
export function fromSlack(body: Static<typeof SlackMessage>, messageLimit: number): Post {
  // With blocks, `text` is only for notifications.
  const content =
    blocksText(body.blocks) || (body.mrkdwn === false ? fromPlainText : fromMrkdwn)(body.text);
  const fits = lengthOf(content) <= messageLimit;
  const embeds = [
    ...(fits ? [] : embedOf([content])),
    ...(body.attachments ?? []).flatMap(toEmbed),
  ];
  const surplus = embeds.length > MAX_EMBEDS ? embeds.splice(MAX_EMBEDS - 1) : [];
  return {
    content: fits ? content : null,
    embeds: [...embeds, ...embedOf(surplus.map((embed) => embed.content))],
    name: body.username,
    avatar: body.icon_url,
  };
}

/** The part of Discord's webhook body that other tools send, and what we make of it. */
import { Maybe, type EmbedIn } from '@eludris/todel';
import Type, { type Static } from 'typebox';
import {
  anything,
  bold,
  embedOf,
  joined,
  link,
  MAX_EMBEDS,
  part,
  text,
  timeAt,
  type MaybeText,
  type Post,
} from './compose';

const DiscordEmbed = Type.Object({
  title: text,
  description: text,
  url: text,
  color: anything('The number 0xRRGGBB.'),
  timestamp: anything('In ISO 8601.'),
  author: part({ name: text, url: anything('A link for the name.') }),
  fields: Maybe(Type.Array(Type.Object({ name: text, value: text }), { maxItems: 25 })),
  footer: part({ text }),
  thumbnail: part({ url: text }),
  image: part({ url: text }),
});

export const DiscordMessage = Type.Object(
  {
    content: Maybe(Type.String({ examples: ['The build has passed.'] })),
    username: text,
    avatar_url: Maybe(Type.String({ maxLength: 1024 })),
    embeds: Maybe(Type.Array(DiscordEmbed, { maxItems: MAX_EMBEDS })),
  },
  { title: 'DiscordMessage' },
);

/** Discord shows black as no colour. */
function colourOf(color: unknown): string | undefined {
  const rgb = typeof color === 'string' || typeof color === 'number' ? Number(color) : 0;
  const isColour = Number.isInteger(rgb) && rgb > 0 && rgb <= 0xffffff;
  return isColour ? `#${rgb.toString(16).padStart(6, '0')}` : undefined;
}

/** A title may hold Markdown, but no bracket that would end its link. */
const label = (title: MaybeText): MaybeText => title?.replace(/(?<!\\)[[\]]/g, '\\$&');

function toEmbed(embed: Static<typeof DiscordEmbed>): EmbedIn[] {
  const { title, description, url, timestamp, author, fields, footer, thumbnail, image } = embed;
  const time = typeof timestamp === 'string' ? timeAt(Date.parse(timestamp)) : '';
  const lines = [
    link(label(author?.name), author?.url),
    title ? bold(link(label(title), url)) : url,
    description,
    ...(fields ?? []).flatMap(({ name, value }) => [bold(name), value]),
    joined([footer?.text, time], ' · '),
  ];
  // A picture at `attachment://` is one of the files, and is shown as such.
  const picture = [thumbnail?.url, image?.url].find(
    (each) => each && !each.startsWith('attachment:'),
  );
  return embedOf(lines, { picture, colour: colourOf(embed.color) });
}

export const fromDiscord = (body: Static<typeof DiscordMessage>): Post => ({
  content: body.content,
  embeds: body.embeds?.flatMap(toEmbed),
  name: body.username,
  avatar: body.avatar_url,
});

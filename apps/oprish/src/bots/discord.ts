/** The part of Discord's webhook body that other tools send, and what we make of it. */
import { Maybe, truncate, type EmbedIn, type MessageCreate } from '@eludris/todel';
import Type, { type Static } from 'typebox';

const text = Maybe(Type.String());
const picture = Maybe(Type.Object({ url: text }));

const DiscordEmbed = Type.Object({
  title: text,
  description: text,
  url: text,
  author: Maybe(Type.Object({ name: text })),
  fields: Maybe(Type.Array(Type.Object({ name: text, value: text }), { maxItems: 25 })),
  footer: Maybe(Type.Object({ text })),
  thumbnail: picture,
  image: picture,
});

export const DiscordMessage = Type.Object(
  {
    content: Maybe(Type.String({ examples: ['The build has passed.'] })),
    username: text,
    avatar_url: Maybe(Type.String({ maxLength: 1024 })),
    embeds: Maybe(Type.Array(DiscordEmbed, { maxItems: 10 })),
  },
  { title: 'DiscordMessage' },
);

/** Our embeds have one text, so the parts become Markdown. */
function toEmbed({
  title,
  description,
  url,
  author,
  fields,
  footer,
  thumbnail,
  image,
}: Static<typeof DiscordEmbed>): EmbedIn {
  const lines = [
    author?.name,
    title ? `**${url ? `[${title}](${url})` : title}**` : url,
    description,
    ...(fields ?? []).map(({ name, value }) => `**${name ?? ''}**\n${value ?? ''}`),
    footer?.text,
  ];
  const pictureUrl = thumbnail?.url ?? image?.url;
  return {
    content: truncate(lines.filter(Boolean).join('\n'), 8192),
    thumbnail: pictureUrl && pictureUrl.length <= 1024 ? pictureUrl : undefined,
  };
}

export const fromDiscord = (
  body: Static<typeof DiscordMessage>,
  defaultName: string,
): MessageCreate => ({
  content: body.content,
  embeds: body.embeds?.map(toEmbed),
  _disguise: {
    name: truncate(body.username?.trim() || defaultName, 32),
    avatar: body.avatar_url || null,
  },
});

/** From what a bot sends to the parts of one of our messages. */
import { isSpoilerName, readColour, readFileId, readText } from '@eludris/revolt';
import { Maybe, type AttachmentIn, type EmbedIn } from '@eludris/todel';
import Type, { type Static } from 'typebox';
import { bold, embedOf, link, plain } from '../webhooks/compose';
import type { Bridge } from './bridge';
import { MaybeText } from './fields';

const SendableEmbed = Type.Object({
  icon_url: MaybeText,
  url: MaybeText,
  title: MaybeText,
  description: MaybeText,
  media: MaybeText,
  colour: MaybeText,
});
type SendableEmbed = Static<typeof SendableEmbed>;

export const Embeds = Maybe(Type.Array(SendableEmbed, { maxItems: 10 }));

export const readEmbeds = (embeds: SendableEmbed[]): EmbedIn[] =>
  embeds.flatMap(({ icon_url, url, title, description, colour }) =>
    embedOf([bold(link(plain(title?.replace(/\s+/g, ' ')), url)), readText(description ?? '')], {
      picture: icon_url,
      colour: readColour(colour ?? ''),
    }),
  );

/** Our embeds hold no file, so it becomes an attachment of their message. */
export const mediaIn = (embeds: SendableEmbed[]): string[] =>
  embeds.flatMap(({ media }) => media ?? []);

export function readAttachments(bridge: Bridge, fileIds: string[]): Promise<AttachmentIn[]> {
  const files = [...new Set(fileIds)].map(readFileId);
  return bridge.show((facts) =>
    files.map(({ id, key }) => ({
      file_id: id,
      key,
      spoiler: isSpoilerName(facts.files.get(id)?.name ?? ''),
    })),
  );
}

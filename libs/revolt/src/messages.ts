import {
  isBridge,
  mentionsIn,
  senderName,
  SYSTEM_USER_ID,
  truncate,
  type Id,
  type Message,
  type ReactionEmoji,
} from '@eludris/todel';
import type * as Revolt from 'stoat-api';
import { embedOf } from './embeds';
import type { Facts } from './facts';
import { attachmentOf } from './files';
import { toUlid } from './ids';
import { memberOf, timeOf } from './servers';
import { textOf } from './text';
import { userOf } from './users';

const MENTIONS_EVERYONE_FLAG = 2;
const MAX_MASQUERADE_LENGTH = 32;

/** What is encrypted has no form in Revolt's API. */
export const isReadable = ({ ciphertext }: { ciphertext?: unknown }): boolean =>
  ciphertext === undefined;

export const emojiIdOf = ({ type, emoji }: ReactionEmoji): string =>
  type === 'UNICODE' ? emoji : toUlid(emoji.id);

const sphereIdOf = ({ channel }: Message): Id | undefined =>
  'sphere_id' in channel ? channel.sphere_id : undefined;

const ifAny = <Item>(items: Item[]): Item[] | undefined => (items.length > 0 ? items : undefined);

/** Revolt's clients show it in place of the author, so a person's starts with their own name and keeps their picture. */
function masqueradeOf(message: Message): Revolt.Message['masquerade'] {
  const { author, _disguise: disguise } = message;
  if (!disguise) return undefined;
  if (isBridge(author))
    return { name: disguise.name ?? undefined, avatar: disguise.avatar ?? undefined };
  return { name: truncate(senderName(message, author.username), MAX_MASQUERADE_LENGTH) };
}

export function messageOf(facts: Facts, message: Message): Revolt.Message {
  const { author, content, reference, reactions, edited_at, _disguise: disguise } = message;
  const convert = (text: string) => textOf(facts, text, () => sphereIdOf(message));
  const answered = reference && reference.author.id !== author.id ? [reference.author.id] : [];
  const isWebhook = author.id === SYSTEM_USER_ID && !!disguise;
  return {
    _id: toUlid(message.id),
    nonce: message.nonce,
    channel: toUlid(message.channel.id),
    author: toUlid(author.id),
    webhook: isWebhook ? { name: disguise.name ?? author.username } : undefined,
    content: content === null ? undefined : convert(content),
    attachments: ifAny(message.attachments.map(attachmentOf)),
    embeds: ifAny(message.embeds.map((embed) => embedOf(embed, convert))),
    edited: edited_at === undefined ? undefined : timeOf(edited_at),
    mentions: ifAny([...new Set([...mentionsIn(content ?? ''), ...answered])].map(toUlid)),
    role_mentions: message.role_mentions?.map(toUlid),
    replies: reference && [toUlid(reference.id)],
    reactions: Object.fromEntries(
      reactions.map(({ emoji, user_ids }) => [emojiIdOf(emoji), user_ids.map(toUlid)]),
    ),
    masquerade: masqueradeOf(message),
    pinned: message.pinned,
    flags: message.everyone && MENTIONS_EVERYONE_FLAG,
  };
}

export function authorAsMember(facts: Facts, message: Message): Revolt.Member | undefined {
  const sphereId = sphereIdOf(message);
  const member = sphereId === undefined ? undefined : facts.member(sphereId, message.author.id);
  return member && memberOf(facts, member);
}

/** A new one comes with its author, as libraries look nobody up. */
export const newMessageOf = (facts: Facts, message: Message): Revolt.Message => ({
  ...messageOf(facts, message),
  user: userOf(facts, message.author),
  member: authorAsMember(facts, message),
});

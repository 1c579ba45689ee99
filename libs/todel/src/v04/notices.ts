/** What someone is told of, and in which words. The server's push and the clients share these rules. */
import type { Id } from '../ids';
import { plainText, type MentionNamer } from '../markdown';
import { truncate } from '../text';
import { SYSTEM_USER_ID } from './built-in-users';
import { homeOf } from './handles';
import type { Message } from './messages';
import type { ChosenLevel, Notice, NotificationLevel } from './notifications';
import type { Comment, Post } from './posts';
import type { User } from './users';

/** A private sphere of up to this size is taken for a circle of friends. */
const MAX_CIRCLE = 100;
const MAX_BODY_LENGTH = 300;
const MAX_TITLE_LENGTH = 120;
const MAX_TAG_LENGTH = 40;
const UNREAD = 'Sent something encrypted';

interface SphereFacts {
  id: Id;
  private: boolean | number;
  member_count: number;
}

/** Without a sphere it is a conversation's. */
export const defaultLevel = (sphere?: SphereFacts): NotificationLevel =>
  !sphere || (sphere.private && sphere.member_count <= MAX_CIRCLE) ? 'ALL' : 'MENTIONS';

/** A channel's own level, or else its sphere's, or else the default. */
export function levelIn(
  chosen: ChosenLevel[] | undefined,
  channelId: Id,
  sphere?: SphereFacts,
): NotificationLevel {
  const levelOf = (id?: Id) => chosen?.find(({ target_id }) => target_id === id)?.level;
  return levelOf(channelId) ?? levelOf(sphere?.id) ?? defaultLevel(sphere);
}

export const callsMember = (
  { everyone, role_mentions = [] }: Pick<Message, 'everyone' | 'role_mentions'>,
  heldRoles: Id[],
): boolean => everyone === true || role_mentions.some((id) => heldRoles.includes(id));

/** An override of direction in a name could turn what follows around. */
const withoutDirection = (name: string): string => name.replace(/\p{Bidi_Control}/gu, '');

/** For plain text. A visitor's name comes with their home, so that they never pass for a local user. */
export function shownName(user: User, nickname?: string): string {
  const name = nickname ?? user.display_name;
  if (!user.handle) return name ?? user.username;
  return name ? `${withoutDirection(name)} (${homeOf(user) ?? ''})` : user.handle;
}

/** A bot or a webhook speaks for others, as a bridge does. A person speaks for themself. */
export const isBridge = ({ id, bot }: User): boolean => bot === true || id === SYSTEM_USER_ID;

/** For plain text: who wrote a message, given its author's own name. A disguise never hides that. */
export function senderName(
  { author, _disguise }: Pick<Message, 'author' | '_disguise'>,
  own: string,
): string {
  if (!_disguise?.name) return own;
  const name = withoutDirection(_disguise.name);
  if (!isBridge(author)) return `${withoutDirection(own)} (as ${name})`;
  return `${name} (${author.bot ? `via ${own}` : 'webhook'})`;
}

export function messageNotice(
  { id, author, channel, content, attachments, embeds, _disguise, ciphertext }: Message,
  sphereName: string | undefined,
  nameOf: MentionNamer,
): Notice {
  const own = nameOf('user', author.id) ?? shownName(author);
  const sender = senderName({ author, _disguise }, own);
  const place =
    channel.type === 'DIRECT'
      ? ''
      : sphereName
        ? ` in #${channel.name}, ${sphereName}`
        : ` in ${channel.name}`;
  const text = content ?? embeds.find((embed) => embed.type === 'CUSTOM')?.content ?? '';
  const files = attachments.length > 1 ? `Sent ${attachments.length} files` : 'Sent a file';
  return {
    format: 1,
    type: 'MESSAGE',
    title: sender + place,
    body: excerptOf(text, nameOf) || (ciphertext ? UNREAD : files),
    tag: `channel-${channel.id}`,
    user_id: author.id,
    channel_id: channel.id,
    message_id: id,
  };
}

export const excerptOf = (text: string | null, nameOf: MentionNamer): string =>
  truncate(plainText(text ?? '', nameOf), MAX_BODY_LENGTH);

export function postNotice(
  written: Post | Comment,
  sphereName: string,
  nameOf: MentionNamer,
): Notice {
  const { id, author, sphere_id, content } = written;
  const isPost = 'title' in written;
  const post_id = isPost ? id : written.post_id;
  return {
    format: 1,
    type: isPost ? 'POST' : 'COMMENT',
    title: `${nameOf('user', author.id) ?? shownName(author)} ${isPost ? 'posted' : 'commented'} in ${sphereName}`,
    body:
      (isPost ? written.title : excerptOf(content, nameOf)) ||
      (written.ciphertext ? UNREAD : 'Sent a file'),
    tag: `post-${post_id}`,
    user_id: author.id,
    channel_id: sphere_id,
    message_id: id,
    post_id,
  };
}

export const requestNotice = (from: User): Notice => ({
  format: 1,
  type: 'FRIEND_REQUEST',
  title: shownName(from),
  body: `@${from.handle ?? from.username} wants to be your friend`,
  tag: `request-${from.id}`,
  user_id: from.id,
});

/** `groupName` is missing for a DM. */
export const callNotice = (from: User, channelId: Id, groupName?: string): Notice => ({
  format: 1,
  type: 'CALL',
  title: shownName(from),
  body: groupName ? `Started a call in ${groupName}` : 'Started a call with you',
  tag: `call-${channelId}`,
  user_id: from.id,
  channel_id: channelId,
});

/** A host's notice as its visitor is shown it. The host's name comes first, where nothing can push it out of sight. */
export const noticeFrom = (instance: string, notice: Notice): Notice => ({
  ...{ format: 1, type: notice.type, user_id: notice.user_id, instance },
  ...{ channel_id: notice.channel_id, message_id: notice.message_id, post_id: notice.post_id },
  title: `${instance}: ${truncate(notice.title, MAX_TITLE_LENGTH)}`,
  body: truncate(notice.body, MAX_BODY_LENGTH),
  tag: `${instance} ${truncate(notice.tag, MAX_TAG_LENGTH)}`,
});

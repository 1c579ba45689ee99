import {
  mentionsIn,
  type EmojiRef,
  type Message,
  type QuotedMessage,
  type ReactionEmoji,
} from '@eludris/client';
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { ReportForm } from '../people/report';
import { channelName, findPlace, may, memberOf, nameOf, userAt, type Place } from '../store/lookup';
import { client, state } from '../store/session';
import { referenceTo } from '../store/timeline';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { formatMoment } from '../ui/formats';
import { Field, Form } from '../ui/forms';
import { Avatar, Icon, Portrait, proxied } from '../ui/pieces';
import { Excerpt, Markdown, type Mention } from './markdown';
import { AttachmentView, EmbedView } from './media';

const COMMON_EMOJI = '👍 👎 ❤️ 😂 🎉 😮 😢 🙏 👀 🔥 ✅ 🚀 🤔 👏 💯 🙌'.split(' ');

const mentionsAt =
  (place: Place): Mention =>
  (sign, id) => {
    const user = sign === '@' && userAt(place, id);
    if (user) return <span class="mention">@{nameOf(user, place.sphere)}</span>;
    const other = sign === '#' && findPlace(id);
    return other ? (
      <a class="mention" href={`#/c/${id}`}>
        #{channelName(other.channel)}
      </a>
    ) : undefined;
  };

export const authorName = ({ author, _disguise }: QuotedMessage, place: Place): string =>
  _disguise?.name ?? nameOf(userAt(place, author.id) ?? author, place.sphere);

const EmojiView = ({ emoji }: { emoji: ReactionEmoji }) =>
  emoji.type === 'UNICODE' ? (
    <>{emoji.emoji}</>
  ) : (
    <img
      class="emoji"
      src={client.fileUrl({ bucket: 'emojis', id: emoji.emoji.file_id }, { size: 64 })}
      alt={emoji.emoji.name}
    />
  );

function toggleReaction({ id, channel, reactions }: Message, body: EmojiRef): Promise<unknown> {
  const isMine = reactions.some(
    ({ emoji, user_ids }) =>
      referenceTo(emoji).emoji === body.emoji && user_ids.includes(state().user.id),
  );
  return client.api[isMine ? 'removeReaction' : 'addReaction']({
    channelId: channel.id,
    messageId: id,
    body,
  });
}

function Tools({
  message,
  place,
  onReply,
  onEdit,
}: MessageProps & { onEdit: () => void }): JSX.Element {
  const isOwn = message.author.id === state().user.id;
  const choices: ReactionEmoji[] = [
    ...COMMON_EMOJI.map((emoji) => ({ type: 'UNICODE', emoji }) as const),
    ...(place.sphere?.emojis ?? []).map((emoji) => ({ type: 'CUSTOM', emoji }) as const),
  ];
  return (
    <div class="tools">
      {may(place, 'React') && (
        <Opens title="React" class="quiet" label={<Icon name="smile" />}>
          {(close) => (
            <div class="emoji-grid">
              {choices.map((emoji) => (
                <Action
                  class="quiet"
                  onClick={() => toggleReaction(message, referenceTo(emoji)).then(close)}
                >
                  <EmojiView emoji={emoji} />
                </Action>
              ))}
            </div>
          )}
        </Opens>
      )}
      <Action class="quiet" label="Reply" onClick={() => onReply?.(message)}>
        <Icon name="reply" />
      </Action>
      {isOwn && (
        <Action class="quiet" label="Edit" onClick={onEdit}>
          <Icon name="edit" />
        </Action>
      )}
      {(isOwn || may(place, 'ManageMessages')) && (
        <Action
          class="quiet"
          label="Delete"
          confirm="Delete this message?"
          onClick={() =>
            client.api.deleteMessage({ channelId: place.channel.id, messageId: message.id })
          }
        >
          <Icon name="remove" />
        </Action>
      )}
      {!isOwn && (
        <Opens title="Report" class="quiet" label={<Icon name="flag" />}>
          {() => <ReportForm type="MESSAGE" id={message.id} />}
        </Opens>
      )}
    </div>
  );
}

function Byline({ message, place }: MessageProps): JSX.Element {
  const { author, _disguise: disguise } = message;
  const held = memberOf(place.sphere, author.id)?.roles ?? [];
  const role = place.sphere?.roles
    .filter(({ id }) => held.includes(id))
    .sort((a, b) => a.rank - b.rank)[0];
  const name = authorName(message, place);
  return (
    <>
      {disguise ? (
        <Portrait name={name} src={disguise.avatar ? proxied(disguise.avatar) : undefined} />
      ) : (
        <Avatar user={userAt(place, author.id) ?? author} />
      )}
      <div class="byline">
        <bdi>{name}</bdi>
        {/* A disguise must not let anyone pass for someone else. */}
        {disguise && (
          <span class="tag">{author.id === 0 ? 'webhook' : `via ${author.username}`}</span>
        )}
        {author.bot && <span class="tag">bot</span>}
        {role && (
          <span class="tag" style={{ borderColor: role.colour }}>
            {role.name}
          </span>
        )}
        <time class="muted">{formatMoment(message.created_at)}</time>
      </div>
    </>
  );
}

interface MessageProps {
  message: Message;
  place: Place;
  /** It follows one by the same author, and needs no name. */
  continues?: boolean;
  /** Without it the message is only shown, as in search results. */
  onReply?: (message: Message) => void;
}

export function MessageView(props: MessageProps): JSX.Element {
  const { message, place, continues, onReply } = props;
  const { id, content, reference, reactions } = message;
  const [isEditing, setEditing] = useState(false);
  const me = state().user.id;
  const mentioned = useMemo(() => mentionsIn(content ?? ''), [content]);
  return (
    <li
      class={`message${continues ? '' : ' first'}${mentioned.includes(me) ? ' mentions-me' : ''}`}
      data-id={id}
      tabIndex={-1}
    >
      {!continues && <Byline {...props} />}
      {reference && (
        <p class="quote muted">
          <bdi>{authorName(reference, place)}</bdi>{' '}
          <Excerpt text={reference.content ?? 'An attachment'} mention={mentionsAt(place)} />
        </p>
      )}
      {isEditing ? (
        <Form
          submit="Save"
          onSubmit={(form) =>
            client.api
              .patchMessage({
                channelId: place.channel.id,
                messageId: id,
                body: { content: form.text('content') },
              })
              .then(() => setEditing(false))
          }
        >
          <Field
            label="Edit message"
            name="content"
            type="textarea"
            value={content ?? ''}
            optional
          />
          <button type="button" class="link" onClick={() => setEditing(false)}>
            Cancel
          </button>
        </Form>
      ) : (
        content && <Markdown text={content} mention={mentionsAt(place)} />
      )}
      {message.edited_at && <small class="muted">edited</small>}
      {message.attachments.map((attachment) => (
        <AttachmentView key={attachment.file.id} attachment={attachment} />
      ))}
      {message.embeds.map((embed) => (
        <EmbedView embed={embed} />
      ))}
      {reactions.length > 0 && (
        <div class="row reactions">
          {reactions.map(({ emoji, user_ids }) => (
            <Action
              key={referenceTo(emoji).emoji}
              pressed={user_ids.includes(me)}
              onClick={() => toggleReaction(message, referenceTo(emoji))}
            >
              <EmojiView emoji={emoji} /> {user_ids.length}
            </Action>
          ))}
        </div>
      )}
      {onReply && <Tools {...props} onEdit={() => setEditing(true)} />}
    </li>
  );
}

import { isBridge, type QuotedMessage } from '@eludris/client';
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Components } from '../bots/components';
import { Attachments } from '../media/attachments';
import { EmbedView } from '../media/embeds';
import { ProfileButton } from '../people/profile-button';
import { Username } from '../people/username';
import { changed } from '../store/changes';
import {
  authorName,
  bareNameOf,
  isBlocked,
  isUnopened,
  memberOf,
  userAt,
  type Place,
} from '../store/lookup';
import { timelineOf } from '../store/timeline';
import { callsMe } from '../store/unreads';
import { Badges } from '../ui/badges';
import { Dialog } from '../ui/dialogs';
import { formatMoment, formatTime } from '../ui/formats';
import { useLongPress } from '../ui/long-press';
import { Avatar, Portrait, proxied } from '../ui/pieces';
import { Editor } from '../writing/editor';
import { Excerpt, Markdown } from './markdown';
import { Mention } from './mentions';
import { routeTo, ToolBar, ToolMenu } from './message-tools';
import { Reactions, type OnMessage } from './reactions';
import { Verdict } from './sealing';

interface MessageProps extends OnMessage {
  /** It follows one by the same author, and needs no name. */
  continues?: boolean;
  /** It is only shown, as in search results, where no divider tells its day. */
  isApart?: boolean;
  isAimedAt?: boolean;
}

function Byline({ message, place, isApart }: MessageProps): JSX.Element {
  const { _disguise, created_at } = message;
  // A person is shown as themself, and their disguise only as a tag.
  const disguise = isBridge(message.author) ? _disguise : undefined;
  const author = userAt(place, message.author.id) ?? message.author;
  const held = memberOf(place.sphere, author.id)?.roles ?? [];
  const role = place.sphere?.roles
    .filter(({ id }) => held.includes(id))
    .sort((a, b) => a.rank - b.rank)[0];
  const name = disguise?.name ?? bareNameOf(author, place.sphere);
  return (
    <div class="byline">
      <ProfileButton class="author" user={author} place={place}>
        {disguise ? (
          <Portrait name={name} src={disguise.avatar ? proxied(disguise.avatar) : undefined} />
        ) : (
          <Avatar user={author} />
        )}
        <bdi>{name}</bdi>
      </ProfileButton>
      {!disguise && <Username user={author} sphere={place.sphere} />}
      {/* A disguise must not let anyone pass for someone else. */}
      {disguise && (
        <span class="tag">{author.id === 0 ? 'webhook' : `via ${author.username}`}</span>
      )}
      {!disguise && _disguise?.name && (
        <span class="tag">
          as <bdi>{_disguise.name}</bdi>
        </span>
      )}
      {author.bot && <span class="tag">bot</span>}
      <Badges of={author} />
      {role && (
        <span class="tag" style={{ borderColor: role.colour }}>
          {role.name}
        </span>
      )}
      <time class="muted" title={formatMoment(created_at)}>
        {(isApart ? formatMoment : formatTime)(created_at)}
      </time>
    </div>
  );
}

/** Its link lies over the whole line, and under any spoiler or link in the excerpt. */
const Quote = ({ quoted, place }: { quoted: QuotedMessage; place: Place }): JSX.Element => (
  <p class="quote muted">
    <a href={routeTo(quoted)} tabIndex={-1} title="Go to this message">
      <bdi>{authorName(quoted, place)}</bdi>
    </a>{' '}
    {isBlocked(quoted.author) ? (
      'Blocked'
    ) : (
      <Excerpt
        text={quoted.content ?? (isUnopened(quoted) ? 'An encrypted message' : 'An attachment')}
        place={place}
      />
    )}
  </p>
);

function Body(props: MessageProps & { isEditing: boolean }): JSX.Element {
  const { message, place, continues, isEditing } = props;
  const { content, reference, reactions, attachments, edited_at, pinned, command, components } =
    message;
  function stopEditing(): void {
    timelineOf(place.channel.id).editingId = undefined;
    changed();
  }
  const notes = [edited_at && 'edited', pinned && 'pinned'].filter(Boolean).join(' · ');
  return (
    <>
      {!continues && <Byline {...props} />}
      {command && (
        <p class="muted used">
          <Mention type="user" id={command.user_id} place={place} /> used <bdi>/{command.name}</bdi>
        </p>
      )}
      {reference && <Quote quoted={reference} place={place} />}
      {isEditing ? (
        <Editor message={message} place={place} onDone={stopEditing} />
      ) : (
        content && <Markdown text={content} place={place} />
      )}
      <Verdict of={message} place={place} />
      {notes && <small class="muted">{notes}</small>}
      {attachments.length > 0 && <Attachments attachments={attachments} />}
      {message.embeds.map((embed) => (
        <EmbedView embed={embed} place={place} />
      ))}
      {components && (
        <Components
          components={components}
          channelId={place.channel.id}
          origin={{ message_id: message.id }}
        />
      )}
      {reactions.length > 0 && <Reactions {...props} />}
    </>
  );
}

export function MessageView(props: MessageProps): JSX.Element {
  const { message, place, continues, isApart, isAimedAt } = props;
  // The tools are made when they are first wanted, as scrolling makes many rows and uses none.
  const [hasTools, setHasTools] = useState(false);
  const [isRevealed, setRevealed] = useState(false);
  const [menuAt, setMenuAt] = useState<DOMRect>();
  const longPress = useLongPress(setMenuAt);
  const isForMe = useMemo(() => callsMe(message, place), [message.content]);

  if (isBlocked(message.author) && !isRevealed)
    return (
      <li class="message blocked muted" data-id={message.id} tabIndex={-1}>
        A message from someone you blocked.{' '}
        <button type="button" class="link" onClick={() => setRevealed(true)}>
          Show
        </button>
      </li>
    );
  const isEditing = !isApart && timelineOf(place.channel.id).editingId === message.id;
  const isActive = !isApart && !isEditing;
  const classes = [!continues && 'first', isForMe && 'mentions-me', isAimedAt && 'aimed-at'];
  const closeMenu = () => setMenuAt(undefined);
  return (
    <li
      class={['message', ...classes].filter(Boolean).join(' ')}
      data-id={message.id}
      tabIndex={-1}
      onMouseEnter={() => setHasTools(true)}
      onFocusIn={() => setHasTools(true)}
      {...(isActive && longPress)}
    >
      <Body {...props} isEditing={isEditing} />
      {hasTools && isActive && <ToolBar {...props} onMore={setMenuAt} />}
      {menuAt && (
        <Dialog title="Message actions" class="actions" anchor={menuAt} onClose={closeMenu}>
          <ToolMenu {...props} close={closeMenu} />
        </Dialog>
      )}
    </li>
  );
}

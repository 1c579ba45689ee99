import type { Message } from '@eludris/client';
import type { JSX } from 'preact';
import { EmojiButton } from '../emoji/button';
import { ProfileButton } from '../people/profile-button';
import { ReportForm } from '../people/report';
import { messageActions } from '../plugins/hooks';
import { changed } from '../store/changes';
import { authorName, isEncrypted, may } from '../store/lookup';
import { route, shareable } from '../store/routes';
import { client, state } from '../store/session';
import { timelineOf } from '../store/timeline';
import { Action } from '../ui/actions';
import { copyText } from '../ui/copying';
import { Opens } from '../ui/dialogs';
import { Icon, type IconName } from '../ui/icon';
import { draftOf } from '../writing/drafts';
import { fromWire } from '../writing/wire-text';
import { toggleReaction, WhoReacted, type OnMessage } from './reactions';

const QUICK_EMOJIS = ['👍', '❤️', '😂', '🎉', '😮', '🙏'];

export const routeTo = ({ channel, id }: Pick<Message, 'channel' | 'id'>): string =>
  route('c', channel.id, id);

interface Tool {
  name: string;
  icon: IconName;
  run: () => unknown;
  confirm?: string;
  /** Also in the bar that shows on hovering. */
  isQuick?: boolean;
}

function toolsFor({ message, place }: OnMessage): Tool[] {
  const { id: messageId, content, pinned } = message;
  const target = { channelId: place.channel.id, messageId };
  const [isOwn, mayWrite] = [message.author.id === state().user.id, may(place, 'SendMessage')];
  function reply(): void {
    draftOf(target.channelId).update({
      replyTo: { id: messageId, name: authorName(message, place) },
    });
    changed();
  }
  function edit(): void {
    timelineOf(target.channelId).editingId = messageId;
    changed();
  }
  const tools: (Tool | false)[] = [
    mayWrite && { name: 'Reply', icon: 'reply', run: reply, isQuick: true },
    isOwn &&
      mayWrite &&
      (!isEncrypted(place) || message.encryption?.status === 'opened') && {
        name: 'Edit',
        icon: 'edit',
        run: edit,
        isQuick: true,
      },
    (!place.sphere || may(place, 'ManageMessages')) && {
      name: pinned ? 'Unpin' : 'Pin',
      icon: 'pin',
      run: () => client.api[pinned ? 'unpinMessage' : 'pinMessage'](target),
    },
    !!content && { name: 'Copy text', icon: 'copy', run: () => copyText(fromWire(content, place)) },
    { name: 'Copy link', icon: 'link', run: () => copyText(shareable(routeTo(message))) },
    (isOwn || may(place, 'ManageMessages')) && {
      name: 'Delete',
      icon: 'remove',
      confirm: 'Delete this message?',
      run: () => client.api.deleteMessage(target),
      isQuick: true,
    },
  ];
  return tools.filter((tool) => tool !== false);
}

export function ToolBar(props: OnMessage & { onMore: (box: DOMRect) => void }): JSX.Element {
  const { message, place, onMore } = props;
  return (
    <div class="tools">
      {may(place, 'React') && (
        <EmojiButton
          title="React"
          place={place}
          onPick={(emoji) => toggleReaction(message, emoji)}
        />
      )}
      {toolsFor(props).map(
        ({ name, icon, run, confirm, isQuick }) =>
          isQuick && (
            <Action key={name} class="quiet" label={name} confirm={confirm} onClick={run}>
              <Icon name={icon} />
            </Action>
          ),
      )}
      <button
        type="button"
        class="quiet more"
        aria-label="More"
        title="More"
        onClick={({ currentTarget }) => onMore(currentTarget.getBoundingClientRect())}
      >
        <Icon name="more" />
      </button>
    </div>
  );
}

const captioned = (icon: IconName, text: string): JSX.Element => (
  <>
    <Icon name={icon} />
    {text}
  </>
);

/** All that can be done with a message. */
export function ToolMenu(props: OnMessage & { close: () => void }): JSX.Element {
  const { message, place, close } = props;
  const { author, reactions } = message;
  return (
    <>
      {may(place, 'React') && (
        <div class="row quick">
          {QUICK_EMOJIS.map((emoji) => (
            <Action
              key={emoji}
              class="quiet"
              onClick={() => toggleReaction(message, { type: 'UNICODE', emoji }).then(close)}
            >
              {emoji}
            </Action>
          ))}
          <EmojiButton
            title="React"
            place={place}
            onPick={(emoji) => toggleReaction(message, emoji).then(close)}
          />
        </div>
      )}
      {toolsFor(props).map(({ name, icon, run, confirm }) => (
        <Action
          key={name}
          class="item"
          confirm={confirm}
          onClick={() => {
            const running = run();
            // At once if it can, as a field takes the focus only when the menu has gone.
            return running instanceof Promise ? running.then(close) : close();
          }}
        >
          {captioned(icon, name)}
        </Action>
      ))}
      {[...messageActions].map((action) => (
        <Action
          key={action.label}
          class="item"
          onClick={() => Promise.resolve(action.run({ message, client })).then(close, close)}
        >
          {captioned('more', action.label)}
        </Action>
      ))}
      {reactions.length > 0 && (
        <Opens
          title="Who reacted"
          class="item"
          dialogClass="small"
          label={captioned('smile', 'Who reacted')}
        >
          {() => <WhoReacted {...props} />}
        </Opens>
      )}
      <ProfileButton class="item" user={author} place={place} isTabbable>
        {captioned('people', 'Profile')}
      </ProfileButton>
      {author.id !== state().user.id && (
        <Opens title="Report" class="item" label={captioned('flag', 'Report')}>
          {() => <ReportForm type="MESSAGE" id={message.id} verdict={message.encryption} />}
        </Opens>
      )}
    </>
  );
}

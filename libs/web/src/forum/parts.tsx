/** What posts and comments look alike in. */
import type { Comment, Post } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Markdown } from '../chat/markdown';
import { Verdict } from '../chat/sealing';
import { Time } from '../chat/time';
import { Attachments } from '../media/attachments';
import { EmbedView } from '../media/embeds';
import { ProfileButton } from '../people/profile-button';
import { Username } from '../people/username';
import { ReportForm } from '../people/report';
import { postRoute, shareable } from '../store/routes';
import { isBlocked, may, nameOf, userAt, type Place } from '../store/lookup';
import { client, state } from '../store/session';
import { Action, Problem } from '../ui/actions';
import { Badges } from '../ui/badges';
import { copyText } from '../ui/copying';
import { Opens } from '../ui/dialogs';
import { Icon } from '../ui/icon';

const { api } = client;

export interface OnWritten {
  written: Post | Comment;
  place: Place;
}

export const isOwn = ({ author }: Post | Comment): boolean => author.id === state().user.id;

export function Votes({
  written,
  place,
  onVoted,
}: OnWritten & { onVoted: (now: { my_vote: number; score: number }) => void }): JSX.Element {
  const { id, score, my_vote = 0 } = written;
  const [error, setError] = useState<unknown>();
  async function vote(wanted: number): Promise<void> {
    const body = { value: wanted === my_vote ? 0 : wanted };
    const cast = await ('title' in written
      ? api.votePost({ postId: id, body })
      : api.voteComment({ commentId: id, body }));
    setError(undefined);
    onVoted({ my_vote: cast.value, score: cast.score });
  }
  const arrow = (name: 'up' | 'down', value: number) => (
    <button
      type="button"
      class="quiet"
      aria-label={`Vote ${name}`}
      aria-pressed={my_vote === value}
      disabled={!may(place, 'React')}
      onClick={() => void vote(value).catch(setError)}
    >
      <Icon name={name} />
    </button>
  );
  return (
    <>
      <span class="votes">
        {arrow('up', 1)}
        <span class="score" title="Score">
          {score}
        </span>
        {arrow('down', -1)}
      </span>
      <Problem error={error} />
    </>
  );
}

export function Byline({
  written,
  place,
  children,
}: OnWritten & { children?: ComponentChildren }): JSX.Element {
  const author = userAt(place, written.author.id) ?? written.author;
  return (
    <p class="byline muted">
      <ProfileButton class="mention by" user={author} place={place} isTabbable>
        <bdi>{nameOf(author, place.sphere)}</bdi>
      </ProfileButton>
      <Username user={author} sphere={place.sphere} />
      {author.bot && <span class="tag">bot</span>}
      <Badges of={author} />
      <Time at={written.created_at} style="R" />
      {written.edited_at && <small>edited</small>}
      {children}
    </p>
  );
}

export function Content({ written, place }: OnWritten): JSX.Element {
  const { author, content, attachments, embeds } = written;
  const [isRevealed, setRevealed] = useState(false);
  if (isBlocked(author) && !isRevealed)
    return (
      <p class="muted">
        From someone you blocked.{' '}
        <button type="button" class="link" onClick={() => setRevealed(true)}>
          Show
        </button>
      </p>
    );
  return (
    <>
      {content && <Markdown text={content} place={place} />}
      <Verdict of={written} place={place} />
      {attachments.length > 0 && <Attachments attachments={attachments} />}
      {embeds.map((embed) => (
        <EmbedView embed={embed} place={place} />
      ))}
    </>
  );
}

export function Menu({ written, place, onEdit }: OnWritten & { onEdit: () => void }): JSX.Element {
  const { id, sphere_id } = written;
  const post = 'title' in written ? written : undefined;
  const [what, mayManage] = [post ? 'post' : 'comment', may(place, 'ManageMessages')];
  const link = shareable(postRoute(sphere_id, 'post_id' in written ? written.post_id : id, id));
  const set = (body: { pinned?: boolean; locked?: boolean }) => () =>
    api.editPost({ postId: id, body });
  const mayEdit = isOwn(written) && may(place, 'SendMessage');
  const tools: ([name: string, run: () => unknown] | false | undefined)[] = [
    mayEdit ? ['Edit', onEdit] : post && mayManage && ['Change tags', onEdit],
    post && mayManage && [post.pinned ? 'Unpin' : 'Pin', set({ pinned: !post.pinned })],
    post && mayManage && [post.locked ? 'Unlock' : 'Lock', set({ locked: !post.locked })],
    ['Copy link', () => copyText(link)],
    (isOwn(written) || mayManage) && [
      'Delete',
      () => (post ? api.deletePost({ postId: id }) : api.deleteComment({ commentId: id })),
    ],
  ];
  return (
    <Opens
      title={`More for this ${what}`}
      class="quiet"
      dialogClass="actions"
      isAnchored
      label={<Icon name="more" />}
    >
      {(close) => (
        <>
          {tools
            .filter((tool) => !!tool)
            .map(([name, run]) => (
              <Action
                key={name}
                class="item"
                confirm={name === 'Delete' ? `Delete this ${what}?` : undefined}
                onClick={() => {
                  const running = run();
                  return running instanceof Promise ? running.then(close) : close();
                }}
              >
                {name}
              </Action>
            ))}
          {!isOwn(written) && (
            <Opens title="Report" class="item">
              {() => (
                <ReportForm type={post ? 'POST' : 'COMMENT'} id={id} verdict={written.encryption} />
              )}
            </Opens>
          )}
        </>
      )}
    </Opens>
  );
}

export const PostMarks = ({
  post: { pinned, locked, type, tags },
}: {
  post: Post;
}): JSX.Element => (
  <>
    {[pinned && 'pinned', locked && 'locked', type !== 'TEXT' && type.toLowerCase()].map(
      (mark) =>
        mark && (
          <span key={mark} class="tag">
            {mark}
          </span>
        ),
    )}
    {tags.map(({ id, name }) => (
      <bdi key={id} class="tag post-tag">
        {name}
      </bdi>
    ))}
  </>
);

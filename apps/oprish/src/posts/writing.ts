/** Making and changing posts and comments. What they say goes through the code for messages. */
import { applyNow, countRows, toFlag, type Draft, type RowOf, type Work } from '@eludris/db';
import {
  invalid,
  MAX_COMMENT_DEPTH,
  previewUrlsIn,
  type Comment,
  type CommentCreate,
  type CommentEdit,
  type Id,
  type Poll,
  type Post,
  type PostCreate,
  type PostEdit,
} from '@eludris/todel';
import {
  clearanceIn,
  isOwn,
  mayPreviewLinks,
  type Clearance,
  type ForumAccess,
  type FromRequest,
  type PostAccess,
} from '../access';
import { audit } from '../audit/audit';
import type { Context } from '../context';
import { creditActivity } from '../credit/ledger';
import { requireRoom } from '../limits';
import { rewrite } from '../messages/editing';
import { readSealed } from '../messages/parts';
import { dropMessages } from '../messages/removal';
import { prepareWriting, type Stored } from '../messages/sending';
import { announceRewritten } from './present';
import { doubtOf, hotnessOf } from './ranks';
import { findTags, setTags } from './tags';
import { findParent } from './tree';

type Tools = Work & Context & FromRequest;

function oneLine(field: string, text: string): string {
  const line = text.replace(/\s+/g, ' ').trim();
  if (!line) throw invalid(field, `${field} must not be blank`);
  return line;
}

function readUrl(text: string | null | undefined): string {
  const url = URL.parse(text?.trim() ?? '');
  if (!url || !/^https?:$/.test(url.protocol) || url.href.length > 2048)
    throw invalid('url', 'A LINK needs a url that starts with https:// or http://');
  return url.href;
}

function readOptions({ options, option_count, ciphertext }: PostCreate): string[] {
  if (ciphertext !== undefined) {
    if (!option_count) throw invalid('option_count', 'An encrypted POLL needs option_count');
    return Array<string>(option_count).fill('');
  }
  const texts = (options ?? []).map((text) => oneLine('options', text));
  if (texts.length === 0 || new Set(texts).size < texts.length)
    throw invalid('options', 'A POLL needs options, which must differ');
  return texts;
}

function readPoll(wanted: PostCreate): Poll {
  const [texts, { closes_in }] = [readOptions(wanted), wanted];
  return {
    options: texts.map((text) => ({ text, votes: 0 })),
    closes_at: closes_in ? Date.now() + closes_in * 1000 : null,
  };
}

function requireFitsType({ type, url, options, closes_in, attachments }: PostCreate): void {
  if (url && type !== 'LINK') throw invalid('url', 'Only a LINK has a url');
  if ((options ?? closes_in) && type !== 'POLL')
    throw invalid('options', 'Only a POLL has options, and closes');
  if (type === 'MEDIA' && !attachments?.length)
    throw invalid('attachments', 'A MEDIA post needs attachments');
}

function preview(
  tools: Tools,
  access: ForumAccess,
  row: RowOf<'messages'>,
  url?: string | null,
): void {
  const urls = [...(url ? [url] : []), ...previewUrlsIn(row.content ?? '')];
  if (mayPreviewLinks(access))
    tools.afterCommit(() => tools.previews.populate(row, [...new Set(urls)]));
}

/** A request may hold other fields, which a message would take and a post must not. */
const textOf = ({ content, attachments, pubkey, head, ciphertext }: CommentEdit): CommentEdit => ({
  content,
  attachments,
  pubkey,
  head,
  ciphertext,
});

/** Stores the text, and gives its author the credit for taking part. */
async function publish(
  tools: Tools,
  access: ForumAccess,
  wanted: Omit<CommentCreate, 'parent_id'>,
  extras: { title?: string; repliesTo?: Id; url?: string },
  announce: (draft: Draft, stored: Stored, clearance: Clearance) => void,
): Promise<Id> {
  const clearance = await clearanceIn(tools.db, access);
  const change = await prepareWriting(
    tools,
    clearance,
    { ...textOf(wanted), mentions: wanted.mentions },
    extras,
    (draft, stored) => {
      announce(draft, stored, clearance);
      return stored;
    },
  );
  const { row, written, calledIds } = await applyNow(tools.database.engine, tools, change);
  preview(tools, access, row, extras.url);
  const concernsAll = extras.title !== undefined;
  tools.afterCommit(() =>
    tools.pusher.noteWritten(access.channel, written, calledIds, concernsAll),
  );
  if (!clearance.author.bot) await creditActivity(tools, row.author_id, Date.now());
  return row.id;
}

export async function createPost(
  tools: Tools,
  access: ForumAccess,
  wanted: PostCreate,
): Promise<Id> {
  requireFitsType(wanted);
  const { id: sphere_id, name, slug } = access.sphere;
  const { type } = wanted;
  const isSealed = readSealed(wanted, tools.config.messageLimit).ciphertext !== null;
  const title = isSealed ? '' : oneLine('title', wanted.title ?? '');
  const url = type === 'LINK' && !isSealed ? readUrl(wanted.url) : undefined;
  const poll = type === 'POLL' ? readPoll(wanted) : undefined;
  const tags = await findTags(tools.db, sphere_id, 'tag_ids', wanted.tag_ids ?? []);
  const id = await publish(
    tools,
    access,
    wanted,
    { title, url },
    (draft, { written }, { audience }) => {
      const row = {
        id: written.id,
        sphere_id,
        author_id: written.author.id,
        type,
        hot: hotnessOf(written.id, 0),
      };
      draft.insert({
        table: 'posts',
        row: { ...row, url: url ?? null, poll: poll ? JSON.stringify(poll) : null },
      });
      const d: Post = {
        ...written,
        ...{ sphere_id, sphere_name: name ?? slug, type, title, url, poll, tags },
        ...{ score: 0, comment_count: 0, pinned: false, locked: false },
      };
      draft.emit(audience, { op: 'POST_CREATE', d });
    },
  );
  await setTags(tools.db, { id, score: 0, hot: hotnessOf(id, 0) }, tags);
  return id;
}

export async function createComment(
  tools: Tools,
  access: PostAccess,
  wanted: CommentCreate,
): Promise<Id> {
  const { db } = tools;
  const { id: post_id, sphere_id } = access.post;
  const parent_id = wanted.parent_id ?? null;
  const parent = parent_id === null ? undefined : await findParent(db, access.post, parent_id);
  const depth = (parent?.depth ?? 0) + 1;
  if (depth > MAX_COMMENT_DEPTH)
    throw invalid('parent_id', `Comments nest at most ${MAX_COMMENT_DEPTH} deep`);
  const answered = await db
    .selectFrom('messages')
    .select('author_id')
    .where('id', '=', parent_id ?? post_id)
    .executeTakeFirst();
  if (!answered) throw invalid('parent_id', 'That comment has been deleted');

  const repliesTo = answered.author_id;
  const id = await publish(
    tools,
    access,
    wanted,
    { repliesTo },
    (draft, { written }, { audience }) => {
      const row = {
        id: written.id,
        post_id,
        parent_id: parent_id ?? post_id,
        depth,
        doubt: doubtOf(0, 0),
      };
      draft.insert({ table: 'comments', row });
      const d: Comment = {
        ...written,
        sphere_id,
        post_id,
        parent_id,
        depth,
        score: 0,
        reply_count: 0,
        replies_to: repliesTo,
        post_comment_count: access.post.comment_count + 1,
      };
      draft.emit(audience, { op: 'COMMENT_CREATE', d });
    },
  );
  await db
    .updateTable('posts')
    .set((eb) => ({ comment_count: eb('comment_count', '+', 1) }))
    .where('id', '=', post_id)
    .execute();
  if (parent)
    await db
      .updateTable('comments')
      .set({ reply_count: parent.reply_count + 1 })
      .where('id', '=', parent.id)
      .execute();
  return id;
}

export async function editText(
  tools: Tools,
  access: PostAccess,
  edit: CommentEdit,
  title?: string,
): Promise<void> {
  const { edited } = await rewrite(tools, access, textOf(edit), title);
  if (edit.content !== undefined)
    preview(tools, access, edited, access.comment ? undefined : access.post.url);
}

export async function editPost(
  tools: Tools,
  access: PostAccess,
  changes: CommentEdit & {
    [Key in 'title' | 'tag_ids' | 'pinned' | 'locked']?: NonNullable<PostEdit[Key]>;
  },
): Promise<void> {
  const { db } = tools;
  const [{ post }, { tag_ids, pinned, locked, ...text }] = [access, changes];
  if (post.type === 'MEDIA' && text.attachments?.length === 0)
    throw invalid('attachments', 'A MEDIA post needs attachments');
  if (Object.keys(text).length > 0)
    await editText(
      tools,
      access,
      text,
      text.title === undefined ? undefined : oneLine('title', text.title),
    );
  if (tag_ids) await setTags(db, post, await findTags(db, post.sphere_id, 'tag_ids', tag_ids));
  if (pinned && !post.pinned)
    requireRoom(
      'pinnedPosts',
      await countRows(db, 'posts', { sphere_id: post.sphere_id, pinned: 1 }),
    );
  await db
    .updateTable('posts')
    .set({
      pinned: toFlag(pinned ?? post.pinned === 1),
      locked: toFlag(locked ?? post.locked === 1),
    })
    .where('id', '=', post.id)
    .execute();
  await announceRewritten(tools, post.id);

  const deeds = [
    pinned !== undefined && (pinned ? 'pinned' : 'unpinned'),
    locked !== undefined && (locked ? 'locked' : 'unlocked'),
    tag_ids && !isOwn(access) && 'tagged',
  ].filter(Boolean);
  if (deeds.length > 0)
    await audit(tools, access, 'POST_UPDATE', { target_id: post.id, note: deeds.join(', ') });
}

export async function deleteWritten(work: Work, access: PostAccess): Promise<void> {
  const { id, author_id } = access.message;
  await dropMessages(work, [id]);
  if (!isOwn(access))
    await audit(work, access, access.comment ? 'COMMENT_DELETE' : 'POST_DELETE', {
      target_id: author_id,
    });
}

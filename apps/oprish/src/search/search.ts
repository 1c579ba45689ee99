import { setTimeout as sleep } from 'node:timers/promises';
import {
  lastOrdinal,
  messageIdsAfter,
  MessageReader,
  searchProgress,
  unindexedIn,
  withAttachments,
  type Database,
  type Engine,
  type Queries,
  type RowOf,
} from '@eludris/db';
import type { Id } from '@eludris/todel';
import { completed, type Outline } from '../messages/page-stream';
import { candidates, type Lookup } from './candidates';
import { searchUnavailable, Steps } from './steps';
import { attachmentsTerm, authorTerm, channelTerm, type Wording } from './terms';

/** A search reads this many messages that are not indexed yet. With more, it waits for the index. */
const MAX_UNINDEXED = 300;
/** But not when the index has this many to go, or for longer than this. */
const LONG_BACKLOG = 10_000;
const WAIT_MS = 8000;
const RETRY_MS = 100;
/** Further terms of a long run narrow nothing down. */
const MAX_TERMS = 48;
const MIN_CANDIDATES = 25;

type MessageRow = RowOf<'messages'>;

/** It must ask again what the caller may read, as a search outlasts its route's snapshot. */
export type Presenter<Hit> = (db: Queries, found: MessageRow[]) => Promise<Outline<Hit>>;

export interface Search {
  /** The sphere, or the conversation. */
  scopeId: Id;
  channelIds: Id[];
  /** Those of the scope that are not searched. Unknown when only one is. */
  otherChannelIds?: Id[];
  wording: Wording;
  authorId?: Id;
  hasAttachments?: boolean;
  before?: Id;
  limit: number;
}

/** Where the index starts for this search, and the messages that it cannot answer for. */
async function startOf(steps: Steps, engine: Engine, search: Search) {
  const giveUpAt = performance.now() + WAIT_MS;
  let { before = Number.MAX_SAFE_INTEGER } = search;
  for (; ; await sleep(RETRY_MS)) {
    const start = await steps.snapshot(async (db) => {
      const progress = await searchProgress(db);
      // What is sent while we wait does not count, or a busy channel would never be ready.
      before = Math.min(before, progress.newest + 1);
      const where = { channelIds: search.channelIds, before };
      const unindexed = await unindexedIn(db, engine, where, progress, MAX_UNINDEXED + 1);
      if (unindexed.length <= MAX_UNINDEXED)
        return { unindexed, before, from: await lastOrdinal(db, engine, search.scopeId, before) };
      const farBehind = await messageIdsAfter(db, progress.indexed_to, 1, LONG_BACKLOG);
      if (farBehind.length === 0 && performance.now() < giveUpAt) return undefined;
      throw searchUnavailable('The search index is being rebuilt. Try again in a little while');
    });
    if (start) return start;
  }
}

function lookupFor(search: Search, from: number): Lookup {
  const { scopeId, channelIds, otherChannelIds, authorId, hasAttachments } = search;
  const { terms: words, ranges } = search.wording.lookUp();
  const terms = [...new Set(words)].slice(0, MAX_TERMS);
  const choices = ranges.map((range): Lookup['choices'][number] => ({
    terms: range,
    keep: 'shared',
  }));
  if (authorId !== undefined) terms.push(authorTerm(authorId));
  if (hasAttachments !== undefined) terms.push(attachmentsTerm(hasAttachments));

  if (channelIds.length === 1) terms.push(...channelIds.map(channelTerm));
  else if (!otherChannelIds || otherChannelIds.length >= channelIds.length)
    choices.push({ terms: { anyOf: channelIds.map(channelTerm) }, keep: 'shared' });
  else if (otherChannelIds.length > 0)
    choices.push({ terms: { anyOf: otherChannelIds.map(channelTerm) }, keep: 'others' });
  return { scopeId, from, terms, choices };
}

/** Merges both sources of candidates, newest first. */
async function* allCandidates(steps: Steps, engine: Engine, search: Search): AsyncGenerator<Id[]> {
  const { unindexed, before, from } = await startOf(steps, engine, search);
  steps.restartClock();
  let ceiling = before;
  /** The index changes while it is read, and the ceiling keeps the order all the same. */
  const downTo = (floor: Id, ids: Id[]): Id[] =>
    [...new Set([...ids, ...unindexed])]
      .filter((id) => id >= floor && id < ceiling)
      .sort((a, b) => b - a);
  const count = Math.max(search.limit, MIN_CANDIDATES);
  for await (const ids of candidates(steps.query, engine, lookupFor(search, from), count)) {
    const floor = Math.min(ceiling, ...ids);
    yield downTo(floor, ids);
    ceiling = floor;
  }
  yield downTo(0, []);
}

/** The newest messages that fit, in batches. Each is judged by its text as it is now. */
export async function* findMessages<Hit>(
  database: Database,
  search: Search,
  present: Presenter<Hit>,
): AsyncGenerator<Hit[]> {
  const { engine } = database;
  const { wording, authorId, hasAttachments } = search;
  const steps = new Steps(database);
  const channelIds = new Set(search.channelIds);

  async function passingFilters(db: Queries, reader: MessageReader): Promise<MessageRow[]> {
    const rows = (await reader.next(db)).rows.filter(
      (row) => channelIds.has(row.channel_id) && row.author_id === (authorId ?? row.author_id),
    );
    if (hasAttachments === undefined) return rows;
    const attached = await withAttachments(db, engine, rows);
    return rows.filter(({ id }) => attached.has(id) === hasAttachments);
  }

  let missing = search.limit;
  for await (const ids of allCandidates(steps, engine, search)) {
    for (const reader = new MessageReader(engine, ids); !reader.isDone;) {
      const found: MessageRow[] = [];
      for (const row of await steps.snapshot((db) => passingFilters(db, reader)))
        if (found.length < missing && (await wording.fits(row))) found.push(row);
      if (found.length === 0) continue;
      const outline = await steps.snapshot((db) => present(db, found));
      if (outline.items.length === 0) continue;
      yield* completed(database.db, outline);
      if ((missing -= outline.items.length) === 0) return;
      steps.restartClock();
    }
  }
}

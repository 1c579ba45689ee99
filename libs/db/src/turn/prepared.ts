import { ApiError } from '@eludris/todel';
import { CompiledQuery, type Compilable, type RawBuilder } from 'kysely';
import { type Backend, type Engine, type Statement } from '../driver';
import type { NewRow, Queries } from '../tables';
import { insertsFor } from './inserts';
import type { Ledger, Recorder } from './ledger';
import { premiseJudge, revisionsQuery, type Premise } from './revisions';
import { takeTurn } from './turn';

/** A query that answers the same question for all the changes in a turn, a row for each `name`. */
export type Lookup<Key, Row> = (keys: Key[]) => RawBuilder<Row & { name: string }>;

/**
 * Something that no premise covers, and that is read in the turn. Two changes that ask under one
 * name never share a turn, as the second would not see what the first has written.
 */
export interface Question<Row = unknown> {
  lookup: Lookup<never, Row>;
  key: { name: string };
}

export const ask = <Key extends { name: string }, Row>(
  lookup: Lookup<Key, Row>,
  key: Key,
): Question<Row> => ({ lookup, key });

export interface Draft extends Recorder {
  answerTo: <Row>(question: Question<Row>) => Row | undefined;
  insert: (...rows: NewRow[]) => void;
  /** Runs after the inserts. Of those in a turn that have the same name, only the last is built. */
  write: (name: string, build: (db: Queries) => Compilable) => void;
}

/** A change that has been checked and worked out before its turn. */
export interface PreparedChange<Result> {
  premises: Premise[];
  questions?: Question[];
  /** Roughly the characters that it stores, if they can be many. */
  size?: number;
  /** Called in the turn, if the premises hold. It must not throw. */
  apply: (draft: Draft) => Result;
}

export interface Prepared {
  change: PreparedChange<unknown>;
  resolve(result: unknown): void;
  reject(error: unknown): void;
  /** Nothing was done, and the change must be prepared again. */
  retry(): void;
}

const MAX_CHANGES = 128;
const MAX_QUESTIONS = 200;
const MAX_SIZE = 500_000;

function takeBatch(queue: Prepared[]): Prepared[] {
  const [batch, skipped, names] = [[] as Prepared[], [] as Prepared[], new Set<string>()];
  let size = 0;
  for (const waiting of queue.splice(0, MAX_CHANGES)) {
    const asked = waiting.change.questions?.map(({ key }) => key.name) ?? [];
    const isFull = size > MAX_SIZE || names.size > MAX_QUESTIONS;
    if (isFull || asked.some((name) => names.has(name))) {
      skipped.push(waiting);
      continue;
    }
    for (const name of asked) names.add(name);
    size += waiting.change.size ?? 0;
    batch.push(waiting);
  }
  queue.unshift(...skipped);
  return batch;
}

function queriesFor(db: Queries, questions: Question[]): Statement[] {
  const keysOf = new Map<Question['lookup'], unknown[]>();
  for (const { lookup, key } of questions) keysOf.set(lookup, [...(keysOf.get(lookup) ?? []), key]);
  return [...keysOf].map(([lookup, keys]) => lookup(keys as never[]).compile(db));
}

/** Gives a draft, and then the statements for all that has been put into it. */
function openDraft(
  db: Queries,
  engine: Engine,
  { newId, emit, afterCommit }: Recorder,
  answers: unknown[][],
) {
  const byName = new Map((answers.flat() as { name: string }[]).map((row) => [row.name, row]));
  const rows: NewRow[] = [];
  const writes = new Map<string, (db: Queries) => Compilable>();
  const draft: Draft = {
    ...{ newId, emit, afterCommit },
    answerTo: <Row>({ key }: Question<Row>) => byName.get(key.name) as Row | undefined,
    insert: (...more) => void rows.push(...more),
    write: (name, build) => void writes.set(name, build),
  };
  const statements = (): Statement[] => [
    ...insertsFor(engine, rows),
    ...[...writes.values()].map((build) => build(db).compile()),
  ];
  return { draft, statements };
}

/** Takes changes off the queue for one turn of two round trips. Gives its ledger, if it has committed. */
export async function preparedTurn(
  backend: Backend,
  db: Queries,
  queue: Prepared[],
): Promise<Ledger | undefined> {
  const batch = takeBatch(queue);
  try {
    const queries = [
      revisionsQuery(batch.flatMap(({ change }) => change.premises)),
      ...queriesFor(
        db,
        batch.flatMap(({ change }) => change.questions ?? []),
      ),
    ];
    return await takeTurn(
      backend,
      queries,
      ({ ledger, lastEvent, answers: [revised = [], ...answers] }) => {
        const holds = premiseJudge(revised, lastEvent);
        const { draft, statements } = openDraft(db, backend.engine, ledger, answers);
        for (const waiting of batch) {
          if (!waiting.change.premises.every(holds)) {
            ledger.afterCommit(() => waiting.retry());
            continue;
          }
          const result = waiting.change.apply(draft);
          ledger.afterCommit(() => waiting.resolve(result));
        }
        return statements();
      },
    );
  } catch (error) {
    // Anything but an outage is the fault of one change, whose file was deleted meanwhile, say.
    for (const waiting of batch) {
      if (error instanceof ApiError) waiting.reject(error);
      else waiting.retry();
    }
    return undefined;
  }
}

/** Applies a change that was prepared in this very turn, and whose premises therefore hold. */
export async function applyNow<Result>(
  engine: Engine,
  { db, ...recorder }: Recorder & { db: Queries },
  change: PreparedChange<Result>,
): Promise<Result> {
  const run = async ({ sql, parameters }: Statement) =>
    (await db.executeQuery(CompiledQuery.raw(sql, [...parameters]))).rows;
  const answers = [];
  for (const query of queriesFor(db, change.questions ?? [])) answers.push(await run(query));
  const { draft, statements } = openDraft(db, engine, recorder, answers);
  const result = change.apply(draft);
  for (const statement of statements()) await run(statement);
  return result;
}

import {
  nextId,
  type Audience,
  type GatewayEvent,
  type Id,
  type LoggedEvent,
} from '@eludris/todel';
import type { Engine, Statement } from '../driver';
import type { NewRow } from '../tables';
import { insertsFor } from './inserts';
import { subjectsOf } from './revisions';

/** What any change can do in its turn without asking the database. */
export interface Recorder {
  newId: () => Id;
  /** Records an event with the change. It is published after the commit, or never. */
  emit: (audience: Audience, payload: GatewayEvent) => void;
  afterCommit: (action: () => void) => void;
}

export interface Counters {
  last_id: Id;
  last_event: number;
}

/** The IDs and events that one turn gives out, and what is to follow its commit. */
export class Ledger implements Recorder {
  /** The JSON of each `LoggedEvent`. */
  readonly events: string[] = [];
  readonly outcomes: (() => void)[] = [];
  private readonly revisions: { subject_id: Id; seq: number }[] = [];
  private lastId: Id;

  constructor(private readonly before: Counters) {
    this.lastId = before.last_id;
  }

  readonly newId = (): Id => (this.lastId = nextId(this.lastId, Date.now()));

  readonly emit = (audience: Audience, payload: GatewayEvent): void => {
    if (audience.to.length === 0 && !audience.viewers && !audience.toAs) return;
    const seq = this.before.last_event + this.events.length + 1;
    this.events.push(
      JSON.stringify({ seq, at: Date.now(), ...audience, payload } satisfies LoggedEvent),
    );
    for (const subject_id of subjectsOf(audience, payload))
      this.revisions.push({ subject_id, seq });
  };

  readonly afterCommit = (action: () => void): void => void this.outcomes.push(action);

  /** Gives a function that forgets all that has been recorded since this call. */
  mark(): () => void {
    const lists = [this.events, this.outcomes, this.revisions];
    const lengths = lists.map(({ length }) => length);
    return () => lists.forEach((list, at) => (list.length = lengths[at] ?? 0));
  }

  /** Stores the events, and moves the counters on. */
  closingStatements(engine: Engine): Statement[] {
    const { last_id, last_event } = this.before;
    if (this.lastId === last_id && this.events.length === 0) return [];
    const at = Date.now();
    const events = this.events.map((body, n): NewRow => ({
      table: 'events',
      row: { seq: last_event + n + 1, at, body },
    }));
    const revisions = this.revisions.map((row): NewRow => ({ table: 'revisions', row }));
    return [
      ...insertsFor(engine, events),
      ...insertsFor(engine, revisions, 'replace'),
      {
        sql: 'update instance set last_id = ?, last_event = ?',
        parameters: [this.lastId, last_event + events.length],
      },
    ];
  }
}

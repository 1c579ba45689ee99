/** What Revolt's shapes hold and ours do not. It is looked up in batches, between two runs of a presenter. */
import { groupBy, loadMembers } from '@eludris/chat';
import type { Queries } from '@eludris/db';
import { findFiles, type StoredFile } from '@eludris/files';
import type { Embed, Id, Member, RelationshipStatus } from '@eludris/todel';

const IDS_PER_QUERY = 1000;

class Table<Value> {
  private readonly known = new Map<Id, Value | undefined>();
  private readonly wanted = new Set<Id>();

  constructor(private readonly find: (ids: Id[]) => Promise<[Id, Value][]>) {}

  /** Nothing until it has been loaded. */
  get(id: Id): Value | undefined {
    if (!this.known.has(id)) this.wanted.add(id);
    return this.known.get(id);
  }

  /** Tells whether it has found anything new. */
  async load(): Promise<boolean> {
    const ids = [...this.wanted];
    this.wanted.clear();
    for (const id of ids) this.known.set(id, undefined);
    let hasFound = false;
    while (ids.length > 0) {
      for (const [id, value] of await this.find(ids.splice(0, IDS_PER_QUERY))) {
        this.known.set(id, value);
        hasFound = true;
      }
    }
    return hasFound;
  }
}

export class Facts {
  private readonly tables: Pick<Table<never>, 'load'>[] = [];
  private readonly members = new Map<Id, Table<Member>>();

  readonly files = this.table<StoredFile>(async (ids) =>
    (await findFiles(this.db, 'id', ids)).map((file) => [file.id, file]),
  );

  readonly channels = this.table(async (ids) => {
    const query = this.db.selectFrom('channels').select(['id', 'type', 'sphere_id']);
    return (await query.where('id', 'in', ids).execute()).map((row) => [row.id, row]);
  });

  /** By sphere. */
  readonly emojis = this.table(async (ids) => {
    const query = this.db.selectFrom('emojis').select(['id', 'name', 'sphere_id']).orderBy('id');
    const rows = await query
      .where('sphere_id', 'in', ids)
      .where('deleted_at', 'is', null)
      .execute();
    const emojisIn = groupBy(rows, (row) => row.sphere_id);
    return ids.map((id) => [id, emojisIn(id)]);
  });

  /** By message, without its previews. */
  readonly ownEmbeds = this.table(async (ids) => {
    const query = this.db.selectFrom('messages').select(['id', 'embeds']).where('id', 'in', ids);
    return (await query.execute()).map(({ id, embeds }) => [
      id,
      JSON.parse(embeds ?? '[]') as Embed[],
    ]);
  });

  /** The viewer's, by the other user. */
  readonly relationships = this.table<RelationshipStatus>(async (ids) => {
    const rows = await this.db
      .selectFrom('relationships')
      .select(['other_id', 'status'])
      .where('user_id', '=', this.viewerId ?? -1)
      .where('other_id', 'in', ids)
      .execute();
    return rows.map(({ other_id, status }) => [other_id, status]);
  });

  /** An event has no viewer, as all who hear it share its bytes. */
  constructor(
    private readonly db: Queries,
    readonly viewerId: Id | undefined,
  ) {}

  member(sphereId: Id, userId: Id): Member | undefined {
    const table =
      this.members.get(sphereId) ??
      this.table<Member>(async (userIds) =>
        (await loadMembers(this.db, [sphereId], { userIds })).map((each) => [each.user.id, each]),
      );
    this.members.set(sphereId, table);
    return table.get(userId);
  }

  async load(): Promise<boolean> {
    let hasFound = false;
    for (const table of this.tables) hasFound = (await table.load()) || hasFound;
    return hasFound;
  }

  private table<Value>(find: (ids: Id[]) => Promise<[Id, Value][]>): Table<Value> {
    const table = new Table(find);
    this.tables.push(table);
    return table;
  }
}

/** Runs `build` until it has all that it asks for, so it must change nothing. */
export async function present<Shape>(
  db: Queries,
  viewerId: Id | undefined,
  build: (facts: Facts) => Shape,
): Promise<Shape> {
  const facts = new Facts(db, viewerId);
  for (;;) {
    const shape = build(facts);
    if (!(await facts.load())) return shape;
  }
}

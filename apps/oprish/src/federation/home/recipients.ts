/** A host can name anyone. Only those who chose to visit it count. */
import { ERASURES, watchRevisions, type Queries } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { LRUCache } from 'lru-cache';

const IDS_PER_QUERY = 5000;
const REMEMBERED_HOSTS = 200;

async function findVisiting(db: Queries, peerId: Id, userIds: Id[]): Promise<Id[]> {
  if (userIds.length === 0) return [];
  const rows = await db
    .selectFrom('visits')
    .select('user_id')
    .where('peer_id', '=', peerId)
    .where('state', '=', 'VISITING')
    .$if(userIds.length <= IDS_PER_QUERY, (visits) => visits.where('user_id', 'in', userIds))
    .execute();
  return rows.map(({ user_id }) => user_id);
}

interface Remembered {
  visiting: Set<Id>;
  hasAnyoneLeft: (db: Queries) => Promise<boolean>;
}

/** Each batch from a host names the same people again, so they are remembered until one leaves. */
export class Recipients {
  private readonly byHost = new LRUCache<Id, Remembered>({
    max: REMEMBERED_HOSTS,
    memoMethod: (peerId) => ({
      visiting: new Set(),
      hasAnyoneLeft: watchRevisions([peerId, ERASURES]),
    }),
  });

  constructor(private readonly db: Queries) {}

  /** A host's visitors: all who are among these users, and perhaps others. */
  async among(peerId: Id, userIds: Iterable<Id>): Promise<ReadonlySet<Id>> {
    const remembered = this.byHost.memo(peerId);
    // A new set, as a slower request may yet add to the old one.
    if (await remembered.hasAnyoneLeft(this.db)) remembered.visiting = new Set();
    const { visiting } = remembered;
    const unknown = [...new Set(userIds)].filter((id) => !visiting.has(id));
    for (const id of await findVisiting(this.db, peerId, unknown)) visiting.add(id);
    return visiting;
  }
}

/** Keeps a link to each peer that has visitors here or that our users visit, in the one Oprish that holds the lease. */
import { currentCursor } from '@eludris/db';
import { repeat, type Service } from '@eludris/http';
import { startAsking } from './home/people';
import { Lease } from './lease';
import { LogTail } from './log-tail';
import { peersInUse } from './peer-link';
import { Term } from './term';
import type { Tools } from './tools';

const LOOK_MS = 250;
/** About five seconds, in which a living holder beats twice. */
const LOOKS_BEFORE_TAKEOVER = 20;

export function startLinks(tools: Tools): Service {
  const { config, database, bus, log } = tools;
  // Without KeyDB there is one process, so any other holder is dead.
  const lease = new Lease(database, config.redisUrl === undefined ? 0 : LOOKS_BEFORE_TAKEOVER);
  let term: Term | undefined;
  async function endTerm(): Promise<void> {
    const ending = term?.end();
    term = undefined;
    await ending;
  }
  // Losing the bus costs only time, as each look also reads how far the log has come.
  const listening = bus.subscribe({
    onEvent: (event) => term?.hear(event),
    onLost: () => undefined,
    onRestored: () => undefined,
  });
  listening.catch((error: unknown) =>
    log.warn({ err: error }, 'Events will reach other instances late'),
  );

  const job = repeat('Keeping up the links to other instances', LOOK_MS, log, async () => {
    const peers = await peersInUse(database.db);
    if (peers.length === 0 && !term) return;
    if (!(await lease.hold(async (work) => term?.withBeat(work)))) return endTerm();
    const end = await currentCursor(database.db);
    if (term?.tail.end.epoch !== end.epoch) await endTerm();
    term ??= new Term(tools, new LogTail(database.db, { ...end }));
    await term.look(peers, end.seq);
  });
  const asking = startAsking(tools);
  return {
    async stop() {
      await Promise.all([job.stop(), asking.stop()]);
      await endTerm();
      await Promise.allSettled([lease.release(), listening.then((unsubscribe) => unsubscribe())]);
    },
  };
}

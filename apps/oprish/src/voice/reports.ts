import { groupBy, type Seat } from '@eludris/chat';
import { toFlag, type Database } from '@eludris/db';
import type { StateInfo } from '@eludris/lvsp';
import type { Id } from '@eludris/todel';
import { seatsById, storeSeats, vacate } from './seats';
import type { ServerLink } from './server-link';

const PER_TURN = 20;

type News = Map<Id, StateInfo | 'left'>;

const reported = (seat: Seat, info: StateInfo): Seat => ({
  ...seat,
  report: info.report ?? seat.report + 1,
  self_mute: toFlag(info.self_mute),
  self_deaf: toFlag(info.self_deaf),
  camera: toFlag(info.camera),
  screen: toFlag(info.screen),
});

/** Every Oprish hears each report, and the first to get here stores it. */
const isNew = (seat: Seat, link: ServerLink, news: News): boolean => {
  const info = news.get(seat.id);
  return seat.server === link.name && (info === 'left' || (info?.report ?? Infinity) > seat.report);
};

async function storeSome({ db, transact }: Database, link: ServerLink, news: News): Promise<void> {
  const ids = [...news.keys()];
  const seats = await seatsById(db, ids);
  for (const [id, info] of news)
    if (info !== 'left')
      link.dismiss(
        id,
        seats.find((seat) => seat.id === id),
      );
  if (!seats.some((seat) => isNew(seat, link, news))) return;
  await transact(async (work) => {
    const due = (await seatsById(work.db, ids)).filter((seat) => isNew(seat, link, news));
    const dueIn = groupBy(due, ({ channel_id }) => channel_id);
    for (const channelId of new Set(due.map(({ channel_id }) => channel_id))) {
      await vacate(
        work,
        dueIn(channelId).filter(({ id }) => news.get(id) === 'left'),
      );
      await storeSeats(
        work,
        dueIn(channelId).flatMap((seat) => {
          const info = news.get(seat.id);
          return typeof info === 'object' ? reported(seat, info) : [];
        }),
      );
    }
  });
}

/** Stores what a voice server has said of its peers: who has gone, and who has muted or shares. */
export async function storeReports(database: Database, link: ServerLink): Promise<void> {
  const all = [...link.news];
  for (let at = 0; at < all.length; at += PER_TURN) {
    const news = new Map(all.slice(at, at + PER_TURN));
    await storeSome(database, link, news);
    for (const [id, info] of news) if (link.news.get(id) === info) link.news.delete(id);
  }
}

import { buffer } from 'node:stream/consumers';
import { loadAudience } from '@eludris/chat';
import type { Logger } from '@eludris/config';
import type { RowOf, Transact } from '@eludris/db';
import { measureMedia } from '@eludris/files';
import { MAX_URL_LENGTH, type Fetched, type Outbound } from '@eludris/outbound';
import { previewUrlsIn, type Embed } from '@eludris/todel';
import { LRUCache } from 'lru-cache';
import { Background } from '../background';
import { reindex } from '../messages/indexing';
import { announceRewritten } from '../posts/present';
import { providerEmbed } from './oembed';

const MAX_URLS = 5;
const MAX_PAGE_BYTES = 1_000_000;
const MAX_MEDIA_BYTES = 10_000_000;
const KEEP_MS = 2 * 60 * 60_000;
const KEEP_FAILURE_MS = 60_000;

async function embedOf(url: string, fetched: Fetched): Promise<Embed | undefined> {
  const start = (bytes: number) => buffer(fetched.read(bytes, { cut: true }));
  if (['text/html', 'application/xhtml+xml'].includes(fetched.mediaType)) {
    return (await import('./website')).websiteEmbed(
      url,
      fetched.url,
      await start(MAX_PAGE_BYTES),
      fetched.charset,
    );
  }
  if (!/^(image|video)\//.test(fetched.mediaType)) return undefined;
  const media = await measureMedia(await start(MAX_MEDIA_BYTES));
  return (
    media && {
      type: media.kind === 'image' ? 'IMAGE' : 'VIDEO',
      url,
      width: media.width,
      height: media.height,
    }
  );
}

/** Makes previews of the links in a message, after it has been sent. */
export class Previews {
  private readonly background: Background;
  private readonly cache = new LRUCache<string, Promise<Embed | undefined>>({
    max: 1000,
    ttl: KEEP_MS,
  });

  constructor(
    private readonly outbound: Outbound,
    private readonly transact: Transact,
    log: Logger,
  ) {
    this.background = new Background('Making link previews', 8, log);
  }

  populate(
    { id, channel_id, content }: RowOf<'messages'>,
    links = previewUrlsIn(content ?? ''),
  ): void {
    const urls = links.filter(({ length }) => length <= MAX_URL_LENGTH).slice(0, MAX_URLS);
    if (urls.length === 0) return;
    this.background.run(async () => {
      const embeds = (await Promise.all(urls.map((url) => this.previewOf(url)))).filter(
        (embed) => embed !== undefined,
      );
      if (embeds.length === 0) return;
      await this.transact(async (work) => {
        const { db, emit } = work;
        const now = await db
          .selectFrom('messages')
          .select(['content', 'previews'])
          .where('id', '=', id)
          .executeTakeFirst();
        // It has been edited or deleted meanwhile.
        if (now?.content !== content || now.previews !== null) return;
        await db
          .updateTable('messages')
          .set({ previews: JSON.stringify(embeds) })
          .where('id', '=', id)
          .execute();
        await reindex(db, { id, channel_id });
        if (await announceRewritten(work, id)) return;
        emit(await loadAudience(db, channel_id), {
          op: 'MESSAGE_EMBED_POPULATE',
          d: { channel_id, message_id: id, embeds },
        });
      });
    });
  }

  private previewOf(url: string): Promise<Embed | undefined> {
    const known = this.cache.get(url);
    if (known) return known;
    const preview = providerEmbed(this.outbound, url)
      .then((embed) => embed ?? this.outbound(url, (fetched) => embedOf(url, fetched)))
      // A dead link is nobody's fault, and may work again soon.
      .catch(() => void this.cache.set(url, Promise.resolve(undefined), { ttl: KEEP_FAILURE_MS }));
    this.cache.set(url, preview);
    return preview;
  }
}

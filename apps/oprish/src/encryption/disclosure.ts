import type { Queries, RowOf } from '@eludris/db';
import { invalid } from '@eludris/todel';
import { checking } from './formats';
import { keysOf } from './keys';

/** What a reporter shows of something encrypted. It counts as proven if its author's key has signed it. */
export async function disclosed(
  db: Queries,
  { author_id, channel_id }: RowOf<'messages'>,
  disclosure: string | undefined,
): Promise<string[]> {
  if (disclosure === undefined) return ['[encrypted]'];
  const { generations } = await keysOf(db, author_id);
  return checking('disclosure', async ({ readDisclosure, signingKeysOf }) => {
    const record = readDisclosure(disclosure);
    const { place, body } = record.value;
    if (place !== channel_id) throw invalid('disclosure', 'That was said somewhere else');
    // An author can give up their key, and must not escape a report by that.
    const mark = await Promise.any(
      signingKeysOf(generations).map((key) => record.requireBy(key)),
    ).then(
      () => '[signed by its author]',
      () => '[not signed by any key that its author has now]',
    );
    const { title, url, options = [], content, embeds = [], files = [] } = body;
    const texts = [title, url, ...options, content, ...embeds.map((embed) => embed.content)];
    return [mark, ...files.map(({ name }) => `[file ${name}]`), ...texts.map((text) => text ?? '')];
  });
}

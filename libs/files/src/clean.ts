import { cleanCopy } from '@eludris/metadata';
import { readAt, withFile } from './media/read-at';
import type { Received, WriteScratch } from './scratch';

/** A copy without location and other personal metadata, or the file itself if it has none. */
export const withoutMetadata = (
  content: Received,
  contentType: string,
  write: WriteScratch,
): Promise<Received> =>
  withFile(content.path, async (file) => {
    // The type decides no more than this: a TIFF that has its directory at its end gets none.
    if (contentType.startsWith('text/')) return content;
    const copy = await cleanCopy((at, length) => readAt(file, at, length), content.size);
    return copy ? write(copy) : content;
  });

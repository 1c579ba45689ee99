import { randomBytes, timingSafeEqual } from 'node:crypto';
import { invalid, type FileBucket } from '@eludris/todel';
import { isTooBigToProcess, PROCESSING_LIMITS } from './media/image';
import { shapeOf, type ContentFacts } from './media/inspect';

/** What every client can show. */
const ASSET_TYPES = /^image\/(a?png|jpeg|gif|webp)$/;

export function requireFitsBucket(bucket: FileBucket, facts: ContentFacts): void {
  if (bucket === 'attachments') return;
  if (facts.kind !== 'image' || !ASSET_TYPES.test(facts.content_type)) {
    throw invalid('content_type', `${bucket} takes only whole PNG, JPEG, GIF and WebP images`);
  }
  if (isTooBigToProcess(shapeOf(facts))) {
    throw invalid('file', `An image in ${bucket} must have ${PROCESSING_LIMITS}`);
  }
}

export const newAccessKey = (): string => randomBytes(16).toString('hex');

/** Whether someone who brings this key, or none, may reach a file wherever it is. */
export function isUnlockedBy(
  { access_key }: { access_key: string | null },
  key: string | null | undefined,
): boolean {
  if (access_key === null) return true;
  const [wanted, given] = [Buffer.from(access_key), Buffer.from(key ?? '')];
  return wanted.length === given.length && timingSafeEqual(wanted, given);
}

import { lengthOf, MAX_FILE_NAME_LENGTH, truncate } from '@eludris/todel';

/** Shortens an overlong name in the middle, so that it keeps its extension. */
export function fitName(name: string): string {
  if (lengthOf(name) <= MAX_FILE_NAME_LENGTH) return name || 'attachment';
  const extension = /(\.tar)?\.[^.\s]{1,16}$/u.exec(name)?.[0] ?? '';
  return truncate(name, MAX_FILE_NAME_LENGTH - lengthOf(extension)) + extension;
}

import { invalid } from '@eludris/todel';

/** The storage key of one of the operator's files. Refuses a name that could leave `static`. */
export function staticKey(name: string): string {
  if (/^\.{0,2}$|[/\\\0]/.test(name) || Buffer.byteLength(name) > 255) {
    throw invalid('name', 'name must be a file name of at most 255 bytes, without any folder');
  }
  return `static/${name}`;
}

/** Real clients join base URLs and paths carelessly, so doubled and trailing slashes mean nothing. */
export function splitUrl(url = '/'): { path: string; search: string } {
  const mark = url.indexOf('?');
  const path = mark < 0 ? url : url.slice(0, mark);
  return {
    // A client may also send the absolute form, `GET http://host/path`.
    path:
      path
        .replace(/^https?:\/\/[^/]*/i, '')
        .replace(/\/{2,}/g, '/')
        .replace(/\/$/, '') || '/',
    search: mark < 0 ? '' : url.slice(mark),
  };
}

/** Reads `?flag`, `?flag=true` and the like. Gives nothing for a value that is neither yes nor no. */
export function queryFlag(value: string | null | undefined): boolean | undefined {
  const word = value?.trim().toLowerCase();
  if (word === undefined) return undefined;
  if (['', 'true', 'yes', 'on', '1'].includes(word)) return true;
  return ['false', 'no', 'off', '0'].includes(word) ? false : undefined;
}

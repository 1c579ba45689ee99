/** Where a URL ends that stands in a sentence. */

/** Brackets, space, markup, and the punctuation of scripts that put no space after it. */
const BOUNDARY = /[()[\]\s<>"`\\、。〈-】〔-〟！（），：；？［］｛｝｡-､“”«»…،؛؟।॥]|\|\|/gu;

/** In those scripts a word follows a host name at once. A path may well be written in them. */
const HOST_BEFORE_WORD =
  /(?:https?:\/\/)?[a-z\d.-]{1,253}\.[a-z\d]{1,63}(?::\d{1,5})?(?=[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Hang}\p{sc=Thai}](?!\p{L}{0,62}\.\p{L}))/iuy;

const TRAILING = ".,;:!?'’*_~|";

/** Brackets belong to the URL as long as they pair up within it. */
function boundaryAfter(text: string, start: number): number {
  BOUNDARY.lastIndex = start;
  for (let depth = 0, found; (found = BOUNDARY.exec(text));) {
    if ('(['.includes(found[0])) depth++;
    else if (!')]'.includes(found[0]) || --depth < 0) return found.index;
  }
  return text.length;
}

/** The URL that starts at a position, as it was typed. */
export function bareUrlAt(text: string, start: number): string {
  HOST_BEFORE_WORD.lastIndex = start;
  const host = HOST_BEFORE_WORD.exec(text)?.[0];
  if (host) return host;
  let end = boundaryAfter(text, start);
  while (end > start && TRAILING.includes(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

export const isWebUrl = (url: string): boolean => /^https?:\/\//i.test(url) && URL.canParse(url);

export const isLinkable = (url: string): boolean => isWebUrl(url) || /^mailto:./i.test(url);

import NAMED from 'color-name';

/** Revolt takes any CSS colour. Gives `#rrggbb` for a name, a hex value or `rgb()`, and else nothing. */
export function readColour(typed: string): string | undefined {
  const text = typed.trim().toLowerCase();
  const short = /^#([\da-f]{3})[\da-f]?$/.exec(text)?.[1]?.replace(/./g, '$&$&');
  const hex = short ?? /^#([\da-f]{6})([\da-f]{2})?$/.exec(text)?.[1];
  if (hex) return `#${hex}`;
  const parts = Object.hasOwn(NAMED, text)
    ? NAMED[text as keyof typeof NAMED]
    : /^rgba?\( *(\d{1,3})[, ]+(\d{1,3})[, ]+(\d{1,3})\b/.exec(text)?.slice(1).map(Number);
  return parts && `#${Buffer.from(parts.map((part) => Math.min(part, 255))).toString('hex')}`;
}

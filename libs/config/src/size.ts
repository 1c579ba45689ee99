const PREFIXES = ['', 'k', 'm', 'g', 't'];

const SIZE = /^\s*(\d+(?:\.\d+)?)\s*(?:([kmgt])(i?))?b?\s*$/i;

/** Bytes from a number or from text such as "20MB" (decimal) or "8 MiB" (binary). NaN for other text. */
export function parseSize(size: number | string): number {
  if (typeof size === 'number') return size;
  const [, amount, prefix = '', binary] = SIZE.exec(size) ?? [];
  const unit = (binary ? 1024 : 1000) ** PREFIXES.indexOf(prefix.toLowerCase());
  return Math.round(Number(amount) * unit);
}

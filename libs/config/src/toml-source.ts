import { errorMessage } from '@eludris/todel';
import toml from 'toml';
import { SetupError } from './setup-error';

type Table = Record<string, unknown>;

export const isTable = (value: unknown): value is Table =>
  typeof value === 'object' && value !== null;

// The parser lists every token that it could have taken, which helps nobody.
function hintFor(line: string): string | undefined {
  const spaced = /^\s*\[?(?:[\w-]+\.)*([\w-]+(?: +[\w-]+)+)\s*[=\].]/.exec(line)?.[1];
  if (spaced) return `a key cannot hold a space. Did you mean ${spaced.replace(/ +/g, '_')}?`;
  if (/\{.*=\s*("[^"]*"|[\w.]+)\s+[\w-]+\s*=/.test(line)) {
    return 'a comma is missing between two keys.';
  }
  if (/=\s*[“”‘’„]/.test(line)) return 'text goes in straight quotes ("), not curly ones.';
  if (/^\s*[\w.-]+\s*=\s*[^\s"'[{][^"'=]*$/.test(line)) {
    return 'this is not a number, true or false. Text goes in quotes.';
  }
  return undefined;
}

function unexpected(found: string | null | undefined): string | undefined {
  if (found === undefined) return undefined;
  if (found === null || /[\r\n]/.test(found)) return 'the line ends too early.';
  if (/[^\S \t]/.test(found)) return 'this has a no-break or other special space. Use a plain one.';
  return `TOML does not allow ${JSON.stringify(found)} here.`;
}

/** Parses TOML, or throws an error that names the file, the line and the cause. */
export function parseToml(path: string, text: string): Table {
  try {
    return toml.parse(text, { maxDepth: 16 }) as Table;
  } catch (error) {
    const { location, line } = error as { location?: { start: { line: number } }; line?: number };
    const number = location?.start.line ?? line ?? 1;
    const { found } = error as { found?: string | null };
    const hint = location && (hintFor(text.split('\n')[number - 1] ?? '') ?? unexpected(found));
    throw new SetupError(`${path}, line ${number}: ${hint ?? errorMessage(error)}`);
  }
}

function parsePrefix(lines: string[], atLeast: number): unknown {
  // A value may go on for more lines, and until it ends the text does not parse.
  for (let length = atLeast; length <= lines.length; length++) {
    try {
      return toml.parse(lines.slice(0, length).join('\n'));
    } catch {
      continue;
    }
  }
  return undefined;
}

/**
 * The line that sets a key, or else the table that lacks it. The parser keeps no positions, so
 * this looks for the shortest start of the file that holds the key.
 */
export function lineOfKey(text: string, path: string[]): number {
  const key = path.at(-1);
  if (key === undefined) return 1;
  const lines = text.split('\n');
  const holdsKey = (root: unknown): boolean =>
    path.reduce((value, name) => (isTable(value) ? value[name] : undefined), root) !== undefined;
  const index = lines.findIndex(
    (line, at) => line.includes(key) && holdsKey(parsePrefix(lines, at + 1)),
  );
  return index < 0 ? lineOfKey(text, path.slice(0, -1)) : index + 1;
}

/**
 * All that the command prints goes through here, or through the logger, and ESLint sees to that.
 * Users and other servers wrote much of it, so each line is escaped whole: only this file breaks
 * lines, parts columns and steers the terminal.
 */
import { fchmodSync, fstatSync } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { format } from 'node:util';
import {
  createLogger,
  escapeLine,
  PRIVATE_FILE,
  SetupError,
  stackLines,
  type Deployment,
  type Logger,
} from '@eludris/config';

const CLEAR_REST_OF_LINE = '\x1b[K';
const MAX_CAUSES = 5;

const textOf = (lines: string[]): string => lines.map((line) => `${escapeLine(line)}\n`).join('');

export const isTerminal = (stream: 'stdout' | 'stderr'): boolean => process[stream].isTTY;

/** Each argument is one line of standard output. */
export const print = (...lines: string[]): void => void process.stdout.write(textOf(lines));

/** Each argument is one line of standard error. */
export const printError = (...lines: string[]): void => void process.stderr.write(textOf(lines));

export const printRow = (cells: (string | number | null)[]): void =>
  void process.stdout.write(`${cells.map((cell) => escapeLine(`${cell ?? ''}`)).join('\t')}\n`);

export const printPrompt = (question: string): void =>
  void process.stdout.write(`${escapeLine(question)} `);

/** For a terminal: a line on standard error, which the next one replaces. */
export const printStatus = (line: string): void =>
  void process.stderr.write(`${escapeLine(line)}${CLEAR_REST_OF_LINE}\r`);

/** For text that another program has laid out already. Its lines and columns stay. */
export const printLaidOut = (stream: 'stdout' | 'stderr', text: string): void =>
  void process[stream].write(text.replace(/[^\n\t]+/g, escapeLine));

/** Passes on what a child process prints. */
export function relay(source: Readable | null, stream: 'stdout' | 'stderr'): void {
  source?.setEncoding('utf8').on('data', (text: string) => printLaidOut(stream, text));
  // So that the child too learns that nobody reads.
  process[stream].once('error', () => source?.destroy());
}

/** The log of a service, which is its standard output. */
export const serviceLog = (deployment: Pick<Deployment, 'logLevel'>): Logger =>
  createLogger(deployment, process.stdout);

/** Standard output for bytes that are secret, and that no terminal may see. */
export function binaryOutput(): Writable {
  if (isTerminal('stdout'))
    throw new SetupError('Standard output is a terminal. Redirect it, or name a file.');
  const { fd } = process.stdout;
  try {
    // The shell has made the file as it makes any other.
    if (fstatSync(fd).isFile()) fchmodSync(fd, PRIVATE_FILE);
  } catch {
    printError('Could not make the output private. Check who can read it.');
  }
  return process.stdout;
}

function crashLines(error: unknown, causes = MAX_CAUSES): string[] {
  if (!(error instanceof Error)) return [format(error)];
  if (error.cause === undefined || causes === 0) return stackLines(error);
  const [cause = '', ...frames] = crashLines(error.cause, causes - 1);
  return [...stackLines(error), `Caused by ${cause}`, ...frames];
}

/** Takes over what Node and dependencies would print as it is. */
export function guardOutput(): void {
  // As with the console, a reader that has gone, such as `head`, is no reason to crash.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  for (const name of ['log', 'info', 'debug'] as const)
    console[name] = (...values: unknown[]) => print(format(...values));
  for (const name of ['warn', 'error'] as const)
    console[name] = (...values: unknown[]) => printError(format(...values));
  process.on('uncaughtException', (error) => {
    printError(...crashLines(error));
    process.exit(1);
  });
}

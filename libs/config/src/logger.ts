import { errorCode, errorMessage } from '@eludris/todel';
import { pino, type Logger } from 'pino';
import type { Deployment } from './deployment';
import { escapeLine, stackLines } from './terminal-text';

export type { Logger };

interface Output {
  isTTY?: boolean;
  write(text: string): unknown;
}

interface LoggedError {
  message: string;
  code?: string;
  stack?: string;
}

/** Drivers hang the failed query or command on their errors, secrets included. We take none of it. */
const describeError = (error: unknown): LoggedError => ({
  message: errorMessage(error),
  code: errorCode(error),
  stack: (error as Error | undefined)?.stack,
});

function readable(line: string): string[] {
  type Entry = { time: string; level: string; msg: string; err?: LoggedError };
  const { time, level, msg, err, ...rest } = JSON.parse(line) as Entry;
  const details = Object.keys(rest).length > 0 ? ` ${JSON.stringify(rest)}` : '';
  return [
    `${time.slice(11, 19)} ${level.padEnd(5)} ${msg}${details}`,
    ...(err ? stackLines(err) : []),
  ];
}

/** Writes a JSON object to a line, or plain text to a terminal. */
export function createLogger(
  { logLevel }: Pick<Deployment, 'logLevel'>,
  output: Output = process.stderr,
): Logger {
  return pino(
    {
      level: logLevel,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: describeError },
    },
    {
      // JSON is escaped too, since it reaches a terminal through `docker logs` or `tail`.
      write(json) {
        const lines = output.isTTY ? readable(json) : [json.trimEnd()];
        output.write(`${lines.map(escapeLine).join('\n')}\n`);
      },
    },
  );
}

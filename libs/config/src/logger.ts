import { pino, type Logger } from 'pino';
import type { Deployment } from './deployment';

export type { Logger };

export function createLogger({ logLevel }: Pick<Deployment, 'logLevel'>): Logger {
  return pino({
    level: logLevel,
    base: undefined,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
  });
}

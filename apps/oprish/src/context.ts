import type { Bus } from '@eludris/bus';
import type { Tokens } from '@eludris/chat';
import type { Config } from '@eludris/config';
import type { Database } from '@eludris/db';
import type { FileStore } from '@eludris/files';
import { routeFactory } from '@eludris/http';
import type { Mailer } from './mail/mailer';
import type { Previews } from './previews/previews';

export interface Context {
  config: Config;
  bus: Bus;
  database: Database;
  files: FileStore;
  tokens: Tokens;
  mailer: Mailer;
  previews: Previews;
}

/** For routes that concern nobody but the caller. The others use `read` and `write`. */
export const route = routeFactory<Context>();

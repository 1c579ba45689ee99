import type { Bus } from '@eludris/bus';
import { Rosters, Tokens } from '@eludris/chat';
import type { Config } from '@eludris/config';
import type { Database } from '@eludris/db';
import { openFileStore, type FileStore } from '@eludris/files';
import { routeFactory, type Dependencies } from '@eludris/http';
import { createOutbound } from '@eludris/outbound';
import { notFederating } from '@eludris/todel';
import { CheckMemory } from './access';
import type { Federation } from './federation';
import { Mailer } from './mail/mailer';
import { Previews } from './previews/previews';
import { Pusher } from './push/pusher';
import { Calls } from './voice/calls';

export interface Context {
  config: Config;
  bus: Bus;
  database: Database;
  files: FileStore;
  tokens: Tokens;
  mailer: Mailer;
  previews: Previews;
  pusher: Pusher;
  rosters: Rosters;
  checks: CheckMemory;
  calls: Calls;
  /** Missing while federation is off, and then none of its code is loaded. */
  federation?: Federation;
}

export async function createContext(dependencies: Dependencies): Promise<Context> {
  const { config, bus, database, log } = dependencies;
  return {
    config,
    bus,
    database,
    files: await openFileStore(config, database, log),
    tokens: new Tokens(database.tokenSecret, config),
    mailer: new Mailer(config, log),
    previews: new Previews(createOutbound(config.outbound), database.transact, log),
    pusher: new Pusher(config, database, log),
    rosters: new Rosters(database.db),
    checks: new CheckMemory(),
    calls: new Calls(dependencies),
  };
}

export function federationIn({ federation }: Context): Federation {
  if (!federation) throw notFederating();
  return federation;
}

/** For routes that concern nobody but the caller. The others use `read` and `write`. */
export const route = routeFactory<Context>();

/**
 * Oprish's part in federation, which is loaded only while that is on. In `home/` are the parts for
 * our users on other instances, and in `host/` those for other instances' users here.
 */
import { Door, Peering } from '@eludris/federation';
import type { Api, ApiRequest, Dependencies, Service } from '@eludris/http';
import type { Router } from 'express';
import { spreadBlocks } from '../admin/peer-blocks';
import type { Context } from '../context';
import type { Person } from '../people/handle-blocks';
import { frontDesk, wellKnown } from './front-desk';
import { findPerson } from './home/people';
import { Recipients } from './home/recipients';
import { Relay } from './home/relay';
import { relayApi } from './home/relay-api';
import { Heralds } from './host/heralds';
import { startLinks } from './links';
import { peerRoutes } from './peer-routes';
import { openToReaders } from './readers';

export interface Federation {
  peering: Peering;
  relay: Relay;
  findPerson(request: Pick<ApiRequest, 'meter'>, handle: string): Promise<Person | undefined>;
  apis: Api<Context>[];
  extras: Router[];
  startLinks(): Service;
}

export async function openFederation(
  dependencies: Dependencies,
  context: Context,
  own: Api<Context>,
): Promise<Federation> {
  const { config, database, log } = dependencies;
  const peering = await Peering.open(config, database);
  await database.transact((work) => spreadBlocks(work, config.federation));
  const door = new Door(dependencies, 'oprish', peering.key);
  const tools = { ...context, log, peering, door, recipients: new Recipients(database.db) };
  const relay = new Relay(tools);
  context.pusher.toHome = new Heralds(tools).add;
  const relayed = own.routes.filter(({ isRelayed }) => isRelayed).map(openToReaders);
  return {
    peering,
    relay,
    findPerson: (request, handle) => findPerson(tools, request, handle),
    apis: [
      door.api([...peerRoutes(tools), ...relayed], own.limits),
      ...frontDesk(tools, dependencies.readAddress),
      relayApi(relay, own),
    ],
    extras: [wellKnown(peering)],
    startLinks: () => startLinks(tools),
  };
}

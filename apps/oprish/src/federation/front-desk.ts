/** What an instance that we have not met may ask. */
import {
  asOutage,
  Challenge,
  fits,
  Identify,
  presentRefusal,
  readSigned,
  WELL_KNOWN,
  type Peering,
} from '@eludris/federation';
import { splitUrl, V04, type AddressReader, type Api, type Route } from '@eludris/http';
import { PREFIX } from '@eludris/todel';
import { Router, type Request } from 'express';
import Type from 'typebox';
import { route, type Context } from '../context';
import type { Tools } from './tools';

const MAX_IDENTIFY_BYTES = 4096;

export const wellKnown = ({ identity: { url } }: Peering): Router =>
  Router().get(WELL_KNOWN, (_request, response) => void response.json({ url }));

function challengeIn({ url }: Request): string | undefined {
  const challenge = new URLSearchParams(splitUrl(url).search).get('challenge');
  return fits(Challenge, challenge) ? challenge : undefined;
}

export function frontDesk(
  { config, peering, door }: Tools,
  readAddress: AddressReader,
): Api<Context>[] {
  const common = {
    path: '/',
    bucket: 'peer_identify',
    response: { status: 200, schema: Type.Unknown() },
  };
  const routes: Record<string, Route<Context>> = {
    identity: route({
      ...common,
      method: 'GET',
      summary: 'Say who we are, and sign the challenge.',
      handler: () => peering.identity,
    }),
    identify: route({
      ...common,
      method: 'POST',
      summary: 'Confirm an instance at its URL, and pin its key.',
      async handler(_context, request) {
        const { challenge, ...identity } = await readSigned(request, Identify, MAX_IDENTIFY_BYTES);
        await door.verify(request.raw.request, identity.key);
        await peering.confirm(identity).catch((error: unknown) => {
          throw asOutage(error, { isRead: true });
        });
        return { ...peering.identity, challenge };
      },
    }),
  };
  return Object.entries(routes).map(([name, only]) => ({
    ...V04,
    prefix: `${PREFIX}/external/${name}`,
    isMirror: true,
    routes: [only],
    limits: config.rateLimits.v04.oprish,
    presentError: presentRefusal,
    envelope: {
      open: (_route, request) =>
        Promise.resolve({
          caller: undefined,
          client: readAddress(request),
          readText: () => Promise.resolve(''),
        }),
      send: (response, status, reply) =>
        door.send(response, status, reply, challengeIn(response.req)),
    },
  }));
}

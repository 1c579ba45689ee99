/** What peers ask for themselves, under `/v0.4/external/this`. */
import {
  Enrolment,
  EventBatch,
  ForwardedReport,
  NoticeBatch,
  peerOf,
  PersonQuery,
  readSigned,
  VisitorPage,
  type Peer,
} from '@eludris/federation';
import type { Method, Route } from '@eludris/http';
import { invalid, type Id } from '@eludris/todel';
import Type, { type Static, type TSchema } from 'typebox';
import { route, type Context } from '../context';
import { takeEvents } from './home/incoming-events';
import { takeNotices, takeReport } from './home/incoming-notices';
import { namePerson } from './host/people';
import { enrol, takePage } from './host/visitors';
import type { Tools } from './tools';

const ENROLMENT = '/visitor';

export function peerRoutes(tools: Tools): Route<Context>[] {
  const peerRoute = <Body extends TSchema>(
    [method, path, status]: [Method, string, 200 | 204],
    schema: Body,
    take: (tools: Tools, peer: Peer, body: Static<Body>, homeId: Id) => Promise<unknown>,
  ): Route<Context> =>
    route({
      ...{ method, path, summary: '' },
      response: { status, schema: Type.Unknown() },
      async handler(_context, request) {
        const { peer, homeId } = peerOf(request);
        // A request that was relayed for a user must never pass for the word of their instance.
        if ((homeId !== undefined) !== (path === ENROLMENT))
          throw invalid('eludris-user', `Of these routes, ${ENROLMENT} alone takes an acting user`);
        return take(tools, peer, await readSigned(request, schema), homeId ?? -1);
      },
    });

  return [
    // A home tells us, its users' host.
    peerRoute(['PUT', ENROLMENT, 204], Enrolment, (_tools, peer, enrolment, homeId) =>
      enrol(tools, peer, homeId, enrolment),
    ),
    peerRoute(['POST', '/visitors', 200], VisitorPage, takePage),
    // Any peer asks us.
    peerRoute(['POST', '/people', 200], PersonQuery, namePerson),
    // A host tells us, its visitors' home.
    peerRoute(['POST', '/events', 204], EventBatch, takeEvents),
    peerRoute(['POST', '/notices', 204], NoticeBatch, takeNotices),
    peerRoute(['POST', '/forwarded-reports', 204], ForwardedReport, takeReport),
  ];
}

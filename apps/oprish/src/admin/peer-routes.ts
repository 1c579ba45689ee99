import { FederationReport, Maybe, PeerRemoval } from '@eludris/todel';
import Type from 'typebox';
import { read, write } from '../access';
import { by, FOR_ADMINS } from './admin-route';
import { acceptKey, allowPeer, blockPeer, forwardReport, reportOnPeers } from './peers';

const DECISION = { ...FOR_ADMINS, method: 'PUT', response: { status: 204 } } as const;

export const adminGetPeers = read({
  ...FOR_ADMINS,
  method: 'GET',
  path: '/admin/peers',
  summary: 'List other instances, with their keys, lag and usage.',
  response: { status: 200, schema: FederationReport },
  handler:
    ({ config }) =>
    (db) =>
      reportOnPeers(db, config),
});

export const adminAllowPeer = write({
  ...DECISION,
  path: '/admin/peers/:host/allow',
  summary: 'Allow an instance, or lift its block.',
  handler: async (work, { userId, params }) =>
    void (await allowPeer(by(work, userId), work.config, params.host)),
});

export const adminBlockPeer = write({
  ...DECISION,
  path: '/admin/peers/:host/block',
  summary: 'Stop all exchange with an instance at once.',
  body: Type.Object({ remove: Maybe(PeerRemoval) }),
  handler: async (work, { userId, params, body }) =>
    void (await blockPeer(by(work, userId), work.config, params.host, body.remove ?? undefined)),
});

export const adminAcceptPeerKey = write({
  ...DECISION,
  path: '/admin/peers/:host/key',
  summary:
    "Take an instance's new key for its own. Whoever holds that then speaks for its visitors.",
  body: Type.Object({
    fingerprint: Type.String({
      maxLength: 64,
      description: 'Its `offered_fingerprint`.',
      examples: ['47DEQpj8HBSa-_TImW-5JCeuQeRkm5NMpJWZG3hSuFU'],
    }),
  }),
  handler: async (work, { userId, params, body }) =>
    void (await acceptKey(by(work, userId), params.host, body.fingerprint)),
});

export const adminForwardReport = read({
  ...FOR_ADMINS,
  method: 'POST',
  path: '/admin/reports/:reportId/forward',
  summary:
    "Pass a report about a visitor to their home's admins, without its reporter or its files.",
  response: { status: 200, schema: Type.Object({ home: Type.String() }) },
  handler:
    (tools, { userId, params }) =>
    async () => ({
      home: await forwardReport(
        { ...tools, peering: tools.federation?.peering },
        userId,
        params.reportId,
      ),
    }),
});

/** How instances find each other, and sign and check what they say. docs/federation-protocol.md describes it. */
export {
  blockHash,
  blockKeyOf,
  blockToken,
  paddedHashes,
  type Blocked,
  type BlockList,
} from './block-hashes';
export { fits, parseBounded, requireFits } from './checking';
export { discover, WELL_KNOWN } from './discovery';
export { Door, peerOf, presentRefusal, readSigned, requireSignedBody } from './door';
export {
  asOutage,
  malformed,
  PeerFailure,
  TooLarge,
  type PeerReply,
  type PeerRequest,
} from './wire';
export { digestOf, fingerprintOf, ownKey, storedFingerprint, type OwnKey } from './keys';
export { passBack, presentRelayedError, problemIn, requireAsPromised } from './passing-back';
export { Peering } from './peering';
export { blockOver, findPeer, isMet, requireAllowed, standingOf, type Peer } from './peers';
export * from './protocol';
export { Refusal } from './refusal';
export { ensureSession } from './sessions';
export { pathOf } from './signatures';

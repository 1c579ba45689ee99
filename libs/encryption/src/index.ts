/** The formats of end-to-end encryption, with no I/O. docs/encryption-formats.md describes them. */
export { Rejected, randomBytes, toBytes, toText, type Bytes } from './bytes';
export { Chain } from './chain';
export { newCode, readCode, type CodeKind } from './codes';
export { carriedOver, excludedIn, type Exclusions } from './exclusions';
export { decryptFile, encryptFile, type FileSecrets } from './files';
export {
  extendsKeys,
  Identity,
  readIdentity,
  safetyNumber,
  sessionProof,
  signingKeysOf,
  requireSessionProof,
  type PublicIdentity,
} from './identity';
export { inviteKey, inviteProof, inviteSecret, inviteTag } from './invites';
export { Keyring, newConversationKey, wrapFor } from './keyring';
export * from './limits';
export { signLink, type Change, type ChainKind, type Entry, type Link } from './links';
export {
  openPayload,
  readDisclosure,
  sealPayload,
  type Body,
  type Opened,
  type Payload,
  type SealedFile,
} from './payloads';
export { open, pairFrom, requireSoundKey, seal, type KeyPair } from './primitives';
export { advance, type Member, type Roster } from './roster';
export { lockSeed, openPairing, sealPairing, unlockSeed } from './seeds';
export { requireSupport, Unsupported } from './support';

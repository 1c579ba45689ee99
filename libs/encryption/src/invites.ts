/** An invite's secret gives a signing pair. The chain names its public half. */
import { concat, toBytes, toText, utf8, type Bytes } from './bytes';
import type { Identity } from './identity';
import { derive, hashOf, requireSignature, sign, signerFrom } from './primitives';

/** So that its maker can show the link again, on any device, without storing it. */
export const inviteSecret = ({ newest }: Identity, code: string): Promise<Bytes> =>
  derive(concat(newest.seed, utf8(code)), 'invite secret');

export const inviteKey = async (secret: Bytes): Promise<string> => (await signerFrom(secret)).text;

/** Finds an invite in the chain by its code, without telling that to members who lack it. */
export const inviteTag = (code: string): Promise<string> => hashOf('invite code', utf8(code));

/** It is good for one key at one head. */
export const inviteProof = async (
  secret: Bytes,
  head: string,
  fingerprint: string,
): Promise<string> =>
  toText(await sign(await signerFrom(secret), 'invite', utf8(head + fingerprint)));

export const requireInviteProof = (
  { key, proof }: { key: string; proof: string },
  head: string,
  fingerprint: string,
): Promise<void> => requireSignature(key, 'invite', utf8(head + fingerprint), toBytes(proof));

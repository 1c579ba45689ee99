import { findAccount } from '@eludris/chat';
import {
  blockKeyOf,
  blockToken,
  type Peer,
  type PersonQuery,
  type PersonReply,
} from '@eludris/federation';
import { DELETED_USER_ID } from '@eludris/todel';
import type { Tools } from '../tools';

/** Tells a peer what it needs to block a user of ours for good. */
export async function namePerson(
  { database: { db }, peering }: Tools,
  peer: Peer,
  { id, name = '' }: PersonQuery,
): Promise<PersonReply> {
  const user = await (id ? findAccount(db, 'id', id) : findAccount(db, 'username', name));
  if (!user || user.handle !== null || user.id <= DELETED_USER_ID) return {};
  const token = blockToken(blockKeyOf(peering.key, user.id), peer.fingerprint);
  return { person: { id: user.id, token } };
}

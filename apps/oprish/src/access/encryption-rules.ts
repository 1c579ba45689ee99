/**
 * What an honest instance refuses. Clients rely on none of it for their secrets: it keeps members
 * from spoiling a chain for each other, and old clients from writing in the clear.
 */
import {
  accessInSphere,
  channelAccess,
  forumOf,
  presentSphereChannel,
  sphereAccess,
  type ChannelAccess,
} from '@eludris/chat';
import type { Queries } from '@eludris/db';
import type { Link, Roster } from '@eludris/encryption';
import {
  forbidden,
  hasPermission,
  invalid,
  isRestricted,
  notFound,
  type Id,
  type MessageCreate,
} from '@eludris/todel';
import {
  hasHiddenMember,
  loadLock,
  loadRoster,
  scopeOf,
  type Lock,
  type Scope,
} from './chain-survey';
import type { Guard } from './guarded-route';
import { requirePermission } from './rules';

export const isEncrypted = ({ channel, inSphere }: ChannelAccess): boolean =>
  (inSphere?.sphere ?? channel).encrypted === 1;

export function requireUnencrypted({ encrypted }: { encrypted: number }, what: string): void {
  if (encrypted) throw forbidden(`${what} cannot be used where there is end-to-end encryption`);
}

export const staleChain = (info: string): Error => invalid('head', info, 409);

export function requireInRoster(memberIds: Id[], userId: Id): void {
  if (!memberIds.includes(userId)) throw forbidden('You are not in the signed roster yet');
}

type Sealing = Pick<MessageCreate, 'pubkey' | 'head' | 'ciphertext'>;

/** `lock` is there if the guard has loaded it. */
export async function requireSealedAsNeeded(
  db: Queries,
  access: ChannelAccess & { lock?: Lock },
  senderId: Id,
  { pubkey, head, ciphertext }: Sealing,
): Promise<void> {
  if (!isEncrypted(access)) {
    if (ciphertext !== undefined) throw invalid('ciphertext', 'Encryption is not turned on here');
    return;
  }
  if (ciphertext === undefined)
    throw invalid(
      'ciphertext',
      'This is end-to-end encrypted, and takes no plain text. Use a client that supports encryption',
    );
  if (!pubkey || !head)
    throw invalid(pubkey ? 'head' : 'pubkey', 'ciphertext needs pubkey and head');
  const { current, needsRotation, memberIds } =
    access.lock ?? (await loadLock(db, scopeOf(access.channel, access.inSphere?.sphere)));
  if (current?.head !== head || current.pubkey !== pubkey)
    throw staleChain('The chain has changed. Read it, and seal this again');
  requireInRoster(memberIds, senderId);
  if (needsRotation) throw staleChain('Someone has left or has a new key. Rotate before you send');
}

export type ChainAccess = ChannelAccess & { scope: Scope };

/** For `:placeId`: a DM, a group, a sphere or one of its channels. */
export const onChain = (use: 'read' | 'write'): Guard<ChainAccess> => ({
  needs: use === 'read' ? 'ViewChannel' : 'ViewChannel, and no timeout',
  async check(db, userId, path) {
    const id = Number(path.placeId);
    const standing = await sphereAccess(db, id, userId);
    const access = standing
      ? accessInSphere(standing, forumOf(id))
      : await channelAccess(db, id, userId);
    if (!access) throw notFound();
    requirePermission(access, 'ViewChannel');
    const { channel, inSphere } = access;
    if (use === 'write' && (inSphere?.member.timeout_until ?? 0) > Date.now())
      throw forbidden('You can only read here at the moment');
    const scope = scopeOf(channel, inSphere?.sphere);
    return {
      ...access,
      scope: scope.channel.id === id ? scope : { ...scope, kind: 'channel', channel },
    };
  },
});

/** Whoever sends the link, it is its founder who must be allowed to. */
export async function requireMayFound(
  db: Queries,
  { scope: { kind, channel, sphere }, permissions }: ChainAccess,
  { founder: { user_id }, by }: Extract<Link, { type: 'create' }>,
): Promise<void> {
  if (kind === 'direct') return requirePermission({ permissions }, 'SendMessage');
  if (kind !== 'channel') {
    if (user_id !== (sphere ?? channel).owner_id)
      throw forbidden('Only the owner can turn encryption on');
    if (sphere && !sphere.private)
      throw invalid('sphere', 'Only a private sphere can be encrypted');
    return;
  }
  if (!sphere?.encrypted || !(channel.encrypted || isRestricted(presentSphereChannel(channel))))
    throw invalid(
      'channel',
      'A channel has its own keys only if it is restricted, in an encrypted sphere',
    );
  if (!(await loadRoster(db, sphere.id))?.members[by]?.admin)
    throw forbidden("Only an admin of the sphere's roster can start a channel's");
}

/** Before a chain is started anew. Or whoever can hide a place could end its history. */
export async function requireNobodyHidden(
  db: Queries,
  scope: Scope,
  stored: Roster | undefined,
): Promise<void> {
  if (await hasHiddenMember(db, scope, stored))
    throw forbidden(
      'A member who cannot see this still has the keys, and new ones would end their history. Let them see it again, so that they can let others in',
    );
}

/**
 * The chain's own rules let any member remove and rotate, as whoever sends next may have to. Only
 * the instance knows who is still there. `departed` is from a survey of `before`.
 */
export function requireMayAppend(
  { permissions }: ChainAccess,
  departed: string[],
  before: Roster,
  link: Link,
): void {
  const removed = link.type === 'remove' ? link.members : [];
  const others = removed.filter((each) => each !== link.by);
  const isLeaving = removed.length > 0 && others.length === 0;
  if (departed.includes(link.by) && !isLeaving)
    throw forbidden('Someone who has left cannot change the roster until they are let in again');
  if (new Set(removed).size === Object.keys(before.members).length)
    throw forbidden('A roster is never emptied');

  const isAdmin = !!before.members[link.by]?.admin;
  const gone = new Set(departed);
  if (others.some((each) => !gone.has(each))) {
    // Whoever is alone in a roster can start it anew, which would end the other's history.
    if (before.kind === 'direct') throw forbidden('Nobody can be removed from a DM');
    if (!isAdmin)
      throw forbidden('Only an admin of the roster can remove someone who has not left');
  }
  const moderates =
    hasPermission(permissions, 'KickMembers') || hasPermission(permissions, 'BanMembers');
  if (link.type === 'rotate' && !before.stale && !isAdmin && !moderates)
    throw forbidden('Only an admin of the roster can rotate at will');
}

/** The deliberate acts by which someone gets into a roster. */
import {
  inviteKey,
  inviteProof,
  inviteSecret,
  inviteTag,
  newConversationKey,
  toBytes,
  toText,
  type ChainKind,
} from '@eludris/encryption';
import type { Id, Invite } from '@eludris/todel';
import { EludrisError, EncryptionError } from '../errors';
import type { Parts } from './engine';
import type { Room } from './room';
import { SECRET } from './storage';

const refused = (message: string): EncryptionError => new EncryptionError('refused', message);

async function kindOf({ places, api }: Parts, { id, outer }: Room): Promise<ChainKind> {
  if (outer) return 'channel';
  if (!(await places.peopleIn(id, false))) return 'sphere';
  return (await api.getChannel({ channelId: id })).type === 'DIRECT' ? 'direct' : 'group';
}

export async function letIn(parts: Parts, room: Room, userIds: Id[]): Promise<void> {
  const wanted = new Set(userIds);
  // First, so that an old key of theirs is out.
  await room.settle({ asks: true });
  await room.outer?.catchUp();
  await room.change(async () => {
    const [{ roster }, { waiting }, outer] = [
      room.membership(),
      await room.survey(),
      room.outer?.replica.roster,
    ];
    const candidates = (
      await room.candidatesAmong(waiting.filter(({ user_id }) => wanted.has(user_id)))
    ).filter(
      ({ fingerprint }) => !roster.members[fingerprint] && (!outer || outer.members[fingerprint]),
    );
    if (candidates.length === 0) return true;
    await parts.storage.set(`expelled ${room.id}`, undefined);
    return room.add(candidates);
  });
}

export async function enable(parts: Parts, room: Room, userIds: Id[] | undefined): Promise<void> {
  const [{ identity, userId }, kind] = [parts.own.held, await kindOf(parts, room)];
  const shown = await parts.places.peopleIn(room.id, false);
  const others = await room.change(async () => {
    const { waiting, departed, last_id } = await room.survey();
    const members = Object.keys(room.replica.roster?.members ?? {});
    if (members.some((fingerprint) => !departed.includes(fingerprint))) return [];
    const invited = await room.candidatesAmong(
      waiting.filter(
        ({ user_id }) => user_id !== userId && (userIds ?? shown)?.includes(user_id) !== false,
      ),
    );
    if (kind === 'direct' && invited.length === 0)
      throw refused('The other person has not set up encryption yet.');
    if (invited.some((each) => parts.contacts.standingOf(each) !== 'current'))
      throw new EncryptionError(
        'changed-key',
        'Someone here has a different key than before. Check and accept it first.',
      );
    const [key, founder] = [
      await newConversationKey(),
      { user_id: userId, generations: identity.generations },
    ];
    const link = {
      type: 'create',
      place: room.id,
      kind,
      after: last_id,
      pubkey: key.pair.text,
      founder,
    } as const;
    await room.append(link, key, [identity.known]);
    return invited.map(({ user_id }) => user_id);
  });
  await parts.places.chainFor(room.id, { isFresh: true });
  await (others.length > 0 ? letIn(parts, room, others) : room.catchUp());
}

export async function setAdmin(room: Room, userId: Id, admin: boolean): Promise<void> {
  await room.change(async () => {
    const member = Object.values(room.membership().roster.members).find(
      ({ user_id }) => user_id === userId,
    );
    if (!member) throw refused('They are not in the roster.');
    return (
      member.admin === admin || room.append({ type: 'admin', member: member.fingerprint, admin })
    );
  });
}

/** An invite by someone who is no admin leaves its users waiting for one. */
export async function signInvite(
  { own }: Parts,
  room: Room,
  { code, uses_left, expires_at }: Invite,
): Promise<void> {
  const [key, tag] = [
    await inviteKey(await inviteSecret(own.held.identity, code)),
    await inviteTag(code),
  ];
  await room.change(async () => {
    const { roster, me } = room.membership();
    const isDone = !me.admin || roster.invites.some((each) => each.key === key);
    const [uses, expires] = [uses_left ?? undefined, expires_at ?? undefined];
    return isDone || room.append({ type: 'invite', key, tag, uses, expires });
  });
}

export async function revokeInvite(room: Room, code: string): Promise<void> {
  const tag = await inviteTag(code);
  await room.change(async () => {
    const { roster, me } = room.membership();
    const invite = roster.invites.find((each) => each.tag === tag);
    return !me.admin || !invite || room.revoke(invite);
  });
}

/** It names the chain too, so that the instance cannot show the newcomer one of its own. */
export async function secretOfInvite(
  { own }: Parts,
  room: Room,
  code: string,
): Promise<string | undefined> {
  if (!own.identity) return undefined;
  await room.catchUp();
  const [secret, { roster }] = [await inviteSecret(own.identity, code), room.replica];
  const key = await inviteKey(secret);
  return roster?.invites.some((each) => each.key === key)
    ? `${roster.id}.${toText(secret)}`
    : undefined;
}

const heldInvite = ({ id }: Pick<Room, 'id'>): string => `${SECRET}invite ${id}`;

export async function holdInvite(parts: Parts, room: Room, secret: string): Promise<void> {
  if (!/^[\w-]{43}\.[\w-]{43}$/.test(secret))
    throw refused('The end of this invite link is damaged.');
  await parts.places.pin(room.id, { own: true });
  await parts.storage.set(heldInvite(room), secret);
  await parts.places.chainFor(room.id, { isFresh: true });
  room.replica.isBehind = true;
  await useHeldInvite(parts, room);
}

/** Opens no chain unless an invite to it is held. */
export async function retryHeldInvite(parts: Parts, id: Id): Promise<void> {
  if (await parts.storage.get(heldInvite({ id }))) await useHeldInvite(parts, parts.roomOf(id));
}

/** The instance knows that first. The chain's own rules know only of the expiry. */
const hasEnded = (error: unknown): boolean =>
  error instanceof EludrisError && error.message.includes('That invite has ended');

export async function useHeldInvite({ own, storage }: Parts, room: Room): Promise<void> {
  const [chainId, secret] = (await storage.get<string>(heldInvite(room)))?.split('.') ?? [];
  if (!secret || !own.identity) return;
  const [{ identity, userId }, key] = [own.held, await inviteKey(toBytes(secret))];
  const { fingerprint } = identity.known;
  const outcome = await room.change<'done' | 'later'>(async () => {
    const { roster } = room.replica;
    if (!roster || roster.id !== chainId)
      throw new EncryptionError(
        'tampered',
        'The instance shows another roster than the invite is for.',
      );
    if (!roster.invites.some((each) => each.key === key)) return 'done';
    const listed = Object.values(roster.members).find(({ user_id }) => user_id === userId);
    if (listed) {
      const { departed } = await room.survey();
      if (!departed.includes(listed.fingerprint)) return 'done';
      // The user has been away or has started over, and their old entry must go first.
      const canLeave =
        listed.fingerprint === fingerprint && departed.length < Object.keys(roster.members).length;
      return canLeave ? room.append({ type: 'remove', members: [fingerprint] }) : 'later';
    }
    const invite = { key, proof: await inviteProof(toBytes(secret), roster.head, fingerprint) };
    const members = [{ user_id: userId, generations: identity.generations }];
    return room.append({ type: 'add', members, invite }).catch((error: unknown) => {
      if (hasEnded(error)) return 'done';
      throw error;
    });
  });
  if (outcome === 'done') await storage.set(heldInvite(room), undefined);
}

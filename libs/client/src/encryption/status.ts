import type { Roster } from '@eludris/encryption';
import type { ChainSurvey, Id } from '@eludris/todel';
import { EncryptionError } from '../errors';
import { useHeldInvite } from './admitting';
import type { Parts } from './engine';
import type { Room } from './room';
import type { Obstacle, PlaceStatus } from './types';

function caught(error: unknown): EncryptionError {
  if (error instanceof EncryptionError) return error;
  throw error;
}

const liveInvites = ({ invites, members }: Roster, survey?: ChainSurvey): PlaceStatus['invites'] =>
  invites
    .filter(({ key }) => !survey?.ended_invites?.includes(key))
    .map(({ key, tag, by }) => ({
      tag,
      endsWith: Object.values(members)
        .filter(({ fingerprint, invite }) => fingerprint === by || invite === key)
        .map(({ user_id }) => user_id),
    }));

/** On a runtime that cannot check a roster. */
export async function statusWithout(
  { places }: Parts,
  id: Id,
  unsupported: EncryptionError,
): Promise<PlaceStatus> {
  if (!(await places.isEncrypted(id))) throw unsupported;
  return {
    ...{ state: 'unsupported', reason: unsupported.message, placeId: await places.chainFor(id) },
    ...{ members: [], waiting: [], changed: [], isAdmin: false, mayAdd: false },
    ...{ verifyAgain: [], invites: [] },
  };
}

/** What sending would meet, found out without changing the chain. */
export async function statusOf(parts: Parts, room: Room): Promise<PlaceStatus> {
  const [{ contacts, places, own }, { replica }] = [parts, room];
  replica.isBehind = true;
  const found = await useHeldInvite(parts, room)
    .then(() => room.change(() => room.survey()))
    .catch(caught);
  const survey: ChainSurvey | undefined = found instanceof EncryptionError ? undefined : found;
  const chain = (replica.trouble && replica.fork) ?? replica.chain;
  const [{ roster }, { users: excluded }] = [chain, await replica.excluded(chain)];
  const members = Object.values(roster?.members ?? {});
  const staying = members.filter(({ fingerprint }) => !survey?.departed.includes(fingerprint));
  const replaced = roster && survey ? await room.replacedIn(roster, survey) : [];
  const blocking = [
    ...staying.filter((member) => survey && contacts.standingOf(member) === 'unknown'),
    ...replaced.filter((each) => contacts.standingOf(each) !== 'current'),
  ];

  async function requireClear(): Promise<void> {
    if (found instanceof EncryptionError) throw found;
    if (own.identity && staying.length === 0)
      throw new EncryptionError(
        'not-started',
        'This has no keys yet, or nobody is left who has them.',
      );
    await room.requireNoneExcluded();
    room.currentKey(room.membership().roster);
    if (blocking.length > 0)
      throw new EncryptionError('changed-key', 'Someone here has a different key than before.');
  }
  const isOn = places.isPinned(room.id);
  const obstacle = isOn ? await requireClear().catch(caught) : undefined;
  const me = members.find(({ fingerprint }) => fingerprint === own.identity?.known.fingerprint);
  const everyone = [...replica.chain.everyone, ...(survey?.waiting ?? [])].map(
    ({ user_id }) => user_id,
  );
  const removed = new Set([
    ...excluded,
    ...(survey?.returned ?? []).map(({ user_id }) => user_id),
    ...chain.steps.flatMap(({ left }) => left.map(({ user_id }) => user_id)),
  ]);
  // A member who only has a new key is still in the roster, and the other side of a DM stays that.
  const isReplaced = (userId: Id) =>
    roster?.kind === 'direct' || replaced.some(({ user_id }) => user_id === userId);
  return {
    state: isOn ? ((obstacle?.code as Obstacle | undefined) ?? 'ready') : 'off',
    reason: obstacle?.message,
    placeId: room.id,
    members: members.map((member) => ({
      userId: member.user_id,
      isAdmin: member.admin,
      ...(survey?.departed.includes(member.fingerprint) && { hasLeft: true }),
      ...(member !== me && excluded.has(member.user_id) && { wasRemoved: true }),
      isVerified:
        contacts.isVerified(member) && !replaced.some(({ user_id }) => user_id === member.user_id),
    })),
    waiting: (survey?.waiting ?? []).map(({ user_id, generations }) => ({
      userId: user_id,
      hasKey: generations.length > 0,
      ...(removed.has(user_id) && !isReplaced(user_id) && { wasRemoved: true }),
    })),
    changed: [
      ...new Set([
        ...blocking.map(({ user_id }) => user_id),
        ...everyone.filter((id) => contacts.isDisputed(id)),
      ]),
    ],
    verifyAgain: [
      ...new Set([...members, ...(survey?.waiting ?? [])].map(({ user_id }) => user_id)),
    ].filter((id) => contacts.wasVerified(id)),
    invites: roster ? liveInvites(roster, survey) : [],
    isAdmin: !!me?.admin,
    mayAdd: !!me && (me.admin || roster?.kind === 'group'),
  };
}

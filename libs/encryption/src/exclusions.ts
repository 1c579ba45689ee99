/** Removals and ended invites that a device knows of, and that the chain which it follows may lack. */
import type { Chain } from './chain';

/** Plain JSON, so that it can be stored. */
export interface Exclusions {
  /** The position at which the chain left the branch that `removed` and `admitted` are from. */
  from: number;
  /** By user ID, so that a new key changes nothing. */
  removed: number[];
  /** By fingerprint: those whom that branch had let in. They may come again by the same invite. */
  admitted: string[];
  /** By key: the position from which an invite lets nobody in. */
  invites: Record<string, number>;
}

/**
 * The users who must get no key, and the invites that must let nobody in, at the chain's head. That
 * spreads to whomever those let in. It ends for a user when someone else adds or invites them anew.
 */
export function excludedIn(
  { steps }: Chain,
  { from, removed, admitted, invites }: Exclusions,
): { users: Set<number>; invites: Set<string> } {
  const [users, welcome] = [new Set(removed), new Set(admitted)];
  const [endedAt, madeSince] = [new Map(Object.entries(invites)), new Set<string>()];
  for (const [position, { by, entered, left, invite: made }] of steps.entries()) {
    if (position < from) continue;
    const isByExcluded = by !== undefined && users.has(by);
    if (made && isByExcluded) endedAt.set(made, position);
    else if (made) madeSince.add(made);
    for (const { fingerprint } of left) welcome.delete(fingerprint);
    for (const { user_id, fingerprint, invite } of entered) {
      const isUnwanted = invite ? (endedAt.get(invite) ?? Infinity) <= position : isByExcluded;
      if (isUnwanted && !welcome.has(fingerprint)) users.add(user_id);
      else if (!invite || madeSince.has(invite)) users.delete(user_id);
    }
  }
  return { users, invites: new Set(endedAt.keys()) };
}

/** What still holds of `ours`, and of what was `known` with it, once `theirs` takes its place. */
export function carriedOver(ours: Chain, theirs: Chain, known: Exclusions): Exclusions {
  const from = ours.links.findIndex((link, at) => link !== theirs.links[at]);
  // Nobody is removed from a DM. A key that has been replaced is kept out by its user's pin.
  if (from < 0 || !ours.roster || ours.roster.kind === 'direct') return known;
  const [lost, { users, invites }] = [ours.steps.slice(from), excludedIn(ours, known)];
  const members = Object.values(ours.roster.members).filter(({ user_id }) => !users.has(user_id));
  const [staying, live] = [
    new Set(members.map(({ user_id }) => user_id)),
    new Set(ours.roster.invites.map(({ key }) => key)),
  ];
  for (const { user_id } of lost.flatMap(({ left }) => left))
    if (!staying.has(user_id)) users.add(user_id);
  for (const { invite } of ours.steps) if (invite && !live.has(invite)) invites.add(invite);
  return {
    from,
    removed: [...users],
    admitted: members.map(({ fingerprint }) => fingerprint),
    invites: Object.fromEntries([...invites].map((key) => [key, from])),
  };
}

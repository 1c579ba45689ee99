/** The bits of a user's `badges`, and of a sphere's. */
export const BADGES = { VerifiedBot: 1, VerifiedBotOwner: 2, VerifiedSphere: 1 };

export const hasBadge = ({ badges }: { badges: number }, name: keyof typeof BADGES): boolean =>
  (badges & BADGES[name]) !== 0;

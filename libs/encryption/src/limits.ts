export const MAX_MEMBERS = 1000;
export const MAX_GENERATIONS = 50;
export const MAX_LINKS = 10_000;
/** Past this, only members can leave and keys turn, which is enough for all of them to go. */
export const MAX_OPEN_LINKS = MAX_LINKS - 2 * MAX_MEMBERS;
/** In characters of base64url. */
export const MAX_LINK_LENGTH = 262_144;
/** The oldest ends when another is made. */
export const MAX_INVITES = 100;
/** How far two clocks may be apart. */
export const CLOCK_SLACK_MS = 300_000;

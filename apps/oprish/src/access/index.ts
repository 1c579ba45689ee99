/**
 * Every decision on who may reach what is made in this folder. A route names one of its guards,
 * and asks one of its rules about what only the body or the stored data can tell.
 */
export { audienceIn, isTrustedBy, type ChannelAccess, type SphereAccess } from '@eludris/chat';
export * from './account-rules';
export * from './admin-rules';
export * from './bot-rules';
export * from './chain-survey';
export * from './channel-guards';
export * from './channel-rules';
export * from './departures';
export * from './early-checks';
export * from './encryption-rules';
export * from './file-rules';
export * from './guarded-route';
export * from './guests';
export * from './lost-sight';
export * from './mention-rules';
export * from './named-users';
export * from './owner-guards';
export * from './post-guards';
export { requireMayWriteTo, requireUnblocked } from './reach';
export { missingPermission } from './rules';
export * from './search-guards';
export * from './sign-in-rules';
export * from './sphere-guards';
export * from './sphere-rules';
export * from './visibility';
export * from './visitor-rules';
export * from './voice-rules';

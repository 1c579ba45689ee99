/** What Oprish and Pandemonium must agree on: who a token is, where they stand, and what they are shown. */
export * from './calls';
export * from './channels';
export * from './group-by';
export * from './members';
export * from './presence';
export * from './reach';
export * from './rosters/outline';
export type { ListOptions, Run } from './rosters/roster';
export * from './rosters/rosters';
export * from './sight';
export * from './snapshot';
export * from './spheres';
export * from './standing';
export * from './tokens';
export * from './typing';
export * from './unreads';
export * from './users';
export * from './visits';

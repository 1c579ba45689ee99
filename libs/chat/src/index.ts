/** What Oprish and Pandemonium must agree on: who a token is, and what each user is shown. */
export * from './channels';
export * from './group-by';
export * from './members';
export * from './presence';
export * from './snapshot';
export * from './spheres';
export * from './tokens';
export * from './users';

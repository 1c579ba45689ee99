/** Eludris 0.4, which each service speaks under `/v0.4`. New features go here. */
export * from './built-in-users';
export * from './channels';
export * from './community';
export * from './embeds';
export * from './errors';
export * from './events';
export * from './files';
export * from './gateway';
export * from './instance';
export * from './messages';
export * from './permissions';
export * from './roles';
export * from './schema';
export * from './spheres';
export * from './state';
export * from './users';
export * from './version';

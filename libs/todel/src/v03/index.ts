/** Eludris 0.3, which each service speaks at its root. */
export * from './errors';
export * from './files';
export * from './gateway';
export * from './instance';
export * from './messages';

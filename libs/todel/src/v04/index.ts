/** Eludris 0.4, which each service speaks under `/v0.4`. New features go here. */
export * from './errors';
export * from './files';
export * from './schema';

export const VERSION = '0.4.0';
export const PREFIX = '/v0.4';

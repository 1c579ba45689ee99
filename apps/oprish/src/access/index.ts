/** Every decision on who may reach what is made in this folder. A route names one of its guards. */
export * from './channel-guards';
export * from './guarded-route';
export * from './owner-guards';
export * from './rules';
export * from './sphere-guards';
export * from './standing';
export * from './visibility';

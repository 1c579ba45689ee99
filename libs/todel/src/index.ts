export * from './errors';
export * from './files';
export * from './gateway';
export * from './ids';
export * from './rate-limits';
export * from './text';
export * from './validation';
export * as v03 from './v03';
export * from './v04';

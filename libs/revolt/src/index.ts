/** Revolt's wire format, for all three services. They load it with the first request under `/revolt`. */
export * from './channels';
export * from './colours';
export { REVOLT, revoltUrl } from './dialect';
export * from './embeds';
export { translateEvent, type RevoltEvent } from './events';
export { present, type Facts } from './facts';
export * from './files';
export * from './ids';
export * from './messages';
export * from './ready';
export * from './servers';
export { readText } from './text';
export * from './users';

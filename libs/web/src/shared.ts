/**
 * What must be there once, however many instances have a copy of the other modules. That includes
 * Preact and the client library, which these import. Nothing loads this file: as an entry point, it
 * makes the bundler keep them apart from what is copied.
 */
export * from './notifications/permission';
export * from './notifications/sound';
export * from './plugins/hooks';
export * from './store/attention';
export * from './store/changes';
export * from './store/home';
export * from './store/instances';
export * from './ui/confirmation';
export * from './ui/dialogs';
export * from './voice/preferences';

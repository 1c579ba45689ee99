import { shelfFor } from './browser-storage';
import { host } from './session';

export const { ownPrefix, keep, kept, keptNames } = shelfFor(host);

import { bundle } from './bundle.js';
import { declareIfNeeded } from './declarations.js';
import { installIfNeeded } from './install.js';

installIfNeeded();
await bundle();
await declareIfNeeded();

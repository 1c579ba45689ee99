import { bundle } from './bundle.js';
import { installIfNeeded } from './install.js';

installIfNeeded();
await bundle();

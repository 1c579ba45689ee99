import { bundleIfNeeded, importSource } from './bundle.js';
import { installIfNeeded } from './install.js';

installIfNeeded();
await bundleIfNeeded();
await importSource('tools/bench/src/main.ts');

// Runs one of the project's own TypeScript tools, with the product built.
import { bundleIfNeeded, importSource } from './bundle.js';
import { installIfNeeded } from './install.js';

installIfNeeded();
await bundleIfNeeded();
await importSource(process.argv.splice(2, 1)[0]);

// The `eludris` command, from a checkout that may not be installed or built yet.
import { bundleIfNeeded } from './bundle.js';
import { installIfNeeded } from './install.js';

installIfNeeded();
await bundleIfNeeded();
await import(new URL('../../dist/eludris.js', import.meta.url));

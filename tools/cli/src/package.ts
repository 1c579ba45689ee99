import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** The checkout or installed package that we run from. All bundled code sits in its `dist`. */
export const PACKAGE_ROOT = resolve(import.meta.dirname, '..');

const manifest: unknown = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'));
export const VERSION = (manifest as { version: string }).version;

// Builds the page that Oprish serves at /docs.
import { cpSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { root } from './install.js';

const SWAGGER_FILES = [
  'swagger-ui-bundle.js',
  'swagger-ui-bundle.js.LICENSE.txt',
  'swagger-ui.css',
  'LICENSE',
];

export function buildReferencePage(outdir) {
  cpSync(join(root, 'apps/oprish/reference'), outdir, { recursive: true });
  const { resolve } = createRequire(import.meta.url);
  for (const name of SWAGGER_FILES) cpSync(resolve(`swagger-ui-dist/${name}`), join(outdir, name));
}

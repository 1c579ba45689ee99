// Builds the two pages that Oprish serves.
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

export async function buildPages(outdir) {
  const { build } = await import('esbuild');
  await build({
    absWorkingDir: root,
    entryPoints: { app: 'libs/web/src/main.tsx', style: 'libs/web/src/styles/index.css' },
    outdir: join(outdir, 'app'),
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    // The client library asks for it only where there is no WebSocket.
    external: ['ws'],
    logLevel: 'warning',
  });
  cpSync(join(root, 'libs/web/public'), join(outdir, 'app'), { recursive: true });

  cpSync(join(root, 'apps/oprish/reference'), join(outdir, 'docs'), { recursive: true });
  const { resolve } = createRequire(import.meta.url);
  for (const name of SWAGGER_FILES)
    cpSync(resolve(`swagger-ui-dist/${name}`), join(outdir, 'docs', name));
}

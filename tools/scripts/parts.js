// The parts of `dist` that need nothing of the server's code. Nx builds and caches each by itself.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { writeHostCopy } from './host-copy.js';
import { root } from './install.js';

async function esbuild(options) {
  const { build } = await import('esbuild');
  return build({
    absWorkingDir: root,
    bundle: true,
    format: 'esm',
    logLevel: 'warning',
    ...options,
  });
}

export const compile = (entryPoints, outdir, options) =>
  esbuild({
    entryPoints,
    outdir,
    // Keeps `import()` lazy, so that a process loads only the drivers that it uses.
    splitting: true,
    packages: 'external',
    platform: 'node',
    target: 'node20',
    ...options,
  });

/** By project. Each writes into a folder that is laid out as `dist` is. */
export const PARTS = {
  // Each apart, so that the client loads neither server code nor Todel's schemas.
  // What the client loads on demand lies in `client/`, which its own package holds too.
  client: (outdir) =>
    compile({ client: 'libs/client/src/index.ts' }, outdir, { chunkNames: 'client/[name]-[hash]' }),
  todel: (outdir) => compile({ todel: 'libs/todel/src/index.ts' }, outdir),
  async web(outdir) {
    const app = join(outdir, 'pages/app');
    const { metafile } = await esbuild({
      entryPoints: {
        app: 'libs/web/src/main.tsx',
        visiting: 'libs/web/src/federation/visiting.tsx',
        shared: 'libs/web/src/shared.ts',
        style: 'libs/web/src/styles/index.css',
      },
      metafile: true,
      outdir: app,
      minify: true,
      // What few people open, such as the admin's pages, is loaded when they do.
      splitting: true,
      target: 'es2022',
      // The client library asks for it only where there is no WebSocket.
      external: ['ws'],
    });
    writeHostCopy(app, metafile);
    await esbuild({
      entryPoints: {
        sw: 'libs/web/src/notifications/service-worker.ts',
        highlighter: 'libs/web/src/code/highlighter.ts',
      },
      outdir: app,
      minify: true,
      format: 'iife',
      target: 'es2022',
    });
    cpSync(join(root, 'libs/web/public'), app, { recursive: true });
  },
};

import { createHash } from 'node:crypto';
import {
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from './install.js';
import { buildPages } from './pages.js';

const dist = join(root, 'dist');
const stamp = join(dist, '.sources');

function hashSources() {
  const sources = ['apps', 'libs', 'tools'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true })
      .filter((name) => /(?<!\.test|\.e2e)\.([jt]sx?|css|html|svg)$/.test(name))
      .map((name) => join(folder, name)),
  );
  const hash = createHash('sha256');
  for (const path of ['package.json', 'package-lock.json', ...sources.sort()]) {
    hash.update(path).update(readFileSync(join(root, path)));
  }
  return hash.digest('hex');
}

async function compile(entryPoints, outdir) {
  const { build } = await import('esbuild');
  await build({
    absWorkingDir: root,
    entryPoints,
    outdir,
    bundle: true,
    // Keeps `import()` lazy, so that a process loads only the drivers that it uses.
    splitting: true,
    packages: 'external',
    platform: 'node',
    target: 'node20',
    format: 'esm',
    logLevel: 'warning',
  });
}

export async function bundle() {
  rmSync(dist, { recursive: true, force: true });
  await compile({ eludris: 'tools/cli/src/main.ts' }, dist);
  // Each apart, so that the client loads neither server code nor Todel's schemas.
  for (const name of ['client', 'todel'])
    await compile({ [name]: `libs/${name}/src/index.ts` }, dist);
  await buildPages(join(dist, 'pages'));
  // npm leaves the lockfile out of a package, but images are built from the package.
  copyFileSync(join(root, 'package-lock.json'), join(dist, 'lockfile.json'));
  writeFileSync(stamp, hashSources());
}

export async function bundleIfNeeded() {
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== hashSources()) await bundle();
}

/** Imports TypeScript that is not part of the product, which Node 20 cannot do by itself. */
export async function importSource(path) {
  const outdir = join(root, 'node_modules/.cache/eludris', path);
  await compile({ index: path }, outdir);
  writeFileSync(join(outdir, 'package.json'), '{ "type": "module" }');
  return import(pathToFileURL(join(outdir, 'index.js')));
}

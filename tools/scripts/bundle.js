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
import { compile, PARTS } from './parts.js';
import { buildReferencePage } from './reference-page.js';

const dist = join(root, 'dist');
const stamp = join(dist, '.sources');

/** Covers no file that `product` in nx.json lacks, so that a `dist` from Nx's cache counts as fresh. */
function hashSources() {
  const sources = ['apps', 'libs', 'tools/cli', 'tools/scripts'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true })
      .map((name) => join(folder, name))
      .filter((path) => !path.startsWith('libs/testing/'))
      .filter((path) => /(?<!\.test|\.e2e)\.([jt]sx?|css|html|svg)$/.test(path)),
  );
  const hash = createHash('sha256');
  for (const path of ['package.json', 'package-lock.json', ...sources.sort()]) {
    hash.update(path).update(readFileSync(join(root, path)));
  }
  return hash.digest('hex');
}

/** By package, its licence. These come as hundreds of files, and loading them took half of a start. */
const INLINED = { kysely: 'LICENSE', typebox: 'license' };

async function bundleCommand() {
  const { dependencies, optionalDependencies } = JSON.parse(
    readFileSync(join(root, 'package.json'), 'utf8'),
  );
  const external = Object.keys({ ...dependencies, ...optionalDependencies }).filter(
    (name) => !(name in INLINED),
  );
  await compile({ eludris: 'tools/cli/src/main.ts' }, dist, { packages: 'bundle', external });
  for (const [name, licence] of Object.entries(INLINED))
    copyFileSync(join(root, 'node_modules', name, licence), join(dist, `${name}.LICENSE`));
}

/** `addPart` puts one of the parts into `dist`, by default by building it there. */
export async function bundle(addPart = (name, outdir) => PARTS[name](outdir)) {
  rmSync(dist, { recursive: true, force: true });
  await bundleCommand();
  for (const name of Object.keys(PARTS)) await addPart(name, dist);
  buildReferencePage(join(dist, 'pages/docs'));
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

/** Makes one file of each inlined package. Gives their paths, by a pattern for the package's name. */
export async function bundleInlined() {
  const [outdir, names] = [
    join(root, 'node_modules/.cache/eludris/packages'),
    Object.keys(INLINED),
  ];
  await compile(Object.fromEntries(names.map((name) => [name, name])), outdir, {
    packages: 'bundle',
    splitting: false,
    outExtension: { '.js': '.mjs' },
  });
  return Object.fromEntries(names.map((name) => [`^${name}$`, join(outdir, `${name}.mjs`)]));
}

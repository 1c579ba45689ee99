// The `build` target of Nx. A part goes to `build/<project>`, and `cli` makes `dist` with them.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { bundle } from './bundle.js';
import { declareIfNeeded } from './declarations.js';
import { root } from './install.js';
import { PARTS } from './parts.js';

const project = process.argv[2];
const folderOf = (name) => join(root, 'build', name);

if (project === 'cli') {
  await bundle((name, dist) => cpSync(folderOf(name), dist, { recursive: true }));
} else {
  rmSync(folderOf(project), { recursive: true, force: true });
  await PARTS[project](folderOf(project));
  // The client exports all of Todel's types, so this declares both libraries.
  if (project === 'client') await declareIfNeeded(join(folderOf(project), 'types'));
}

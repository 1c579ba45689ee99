import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const ROOT = 'apps/oprish/src';

/** For each feature's folder, the others that it imports from. */
function importsByFolder() {
  const files = readdirSync(ROOT, { recursive: true }).filter((path) =>
    /\/.*(?<!\.e2e|\.test)\.ts$/.test(path),
  );
  const imports = new Map(files.map((path) => [dirname(path), new Set()]));
  for (const path of files) {
    for (const [, folder] of readFileSync(join(ROOT, path), 'utf8').matchAll(
      /from '\.\.\/([\w-]+)/g,
    ))
      if (imports.has(folder)) imports.get(dirname(path)).add(folder);
  }
  return imports;
}

it('has no folders that import each other, directly or through others', () => {
  const imports = importsByFolder();
  expect(imports.get('spheres')).toContain('access');
  const cyclesFrom = (path) =>
    [...imports.get(path.at(-1))].flatMap((next) =>
      path.includes(next) ? [[...path, next].join(' > ')] : cyclesFrom([...path, next]),
    );
  expect([...imports.keys()].flatMap((folder) => cyclesFrom([folder]))).toEqual([]);
});

// The web client runs its modules once more for each instance that the user visits, from `at/<n>/`.
// That folder gets the files that depend on which instance it is, and reaches the others two levels up.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const SESSION = 'libs/web/src/store/session.ts';

export function writeHostCopy(folder, { outputs }) {
  const files = new Map(Object.entries(outputs).map(([path, output]) => [basename(path), output]));
  function reachedFrom(name, found = new Set()) {
    if (!files.has(name) || found.has(name)) return found;
    found.add(name);
    for (const { path } of files.get(name).imports) reachedFrom(basename(path), found);
    return found;
  }
  const isCopied = (name) =>
    [...reachedFrom(name)].some((each) => SESSION in files.get(each).inputs);
  if (isCopied('shared.js'))
    throw new Error(`What libs/web/src/shared.ts names must not import ${SESSION}`);

  mkdirSync(join(folder, 'at'), { recursive: true });
  for (const name of [...reachedFrom('visiting.js')].filter(isCopied)) {
    const text = readFileSync(join(folder, name), 'utf8').replace(
      /"\.\/([\w-]+\.js)"/g,
      (path, other) => (files.has(other) && !isCopied(other) ? `"../../${other}"` : path),
    );
    writeFileSync(join(folder, 'at', name), text);
  }
  for (const name of ['shared.js', 'visiting.js']) rmSync(join(folder, name));
}

// Writes the type declarations of `eludris/client` and `eludris/todel`.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { root } from './install.js';

export async function declareIfNeeded(types = join(root, 'dist/types')) {
  if (existsSync(types)) return;
  execFileSync(
    process.execPath,
    ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.declarations.json', '--outDir', types],
    { cwd: root, stdio: 'inherit' },
  );

  // Users' compilers know neither our path aliases nor imports without an extension.
  for (const name of readdirSync(types, { recursive: true }).filter((each) =>
    each.endsWith('.d.ts'),
  )) {
    const folder = dirname(join(types, name));
    const text = readFileSync(join(types, name), 'utf8').replace(
      /(?<=from ['"]|import\(['"])(\.[^'"]*|@eludris\/todel)/g,
      (specifier) => {
        const target = specifier.startsWith('.')
          ? join(folder, specifier)
          : join(types, 'todel/src');
        return `./${relative(folder, existsSync(`${target}.d.ts`) ? target : join(target, 'index'))}.js`;
      },
    );
    writeFileSync(join(types, name), text);
  }

  // The client has no use for Todel's schemas, and gets a copy without them.
  for (const part of ['client', 'todel'])
    cpSync(join(types, part), join(types, 'plain', part), { recursive: true });
  rmSync(join(types, 'client'), { recursive: true });
  (await import('./plain-types.js')).makePlain(join(types, 'plain'));
}

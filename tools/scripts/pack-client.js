// `npm run pack:client [folder]`: the client library as a package of its own, without the server.
import { execFileSync } from 'node:child_process';
import { copyFileSync, cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bundleIfNeeded } from './bundle.js';
import { declareIfNeeded } from './declarations.js';
import { installIfNeeded, root } from './install.js';

installIfNeeded();
await bundleIfNeeded();
await declareIfNeeded();

const { version, engines, dependencies } = JSON.parse(
  readFileSync(join(root, 'package.json'), 'utf8'),
);
const manifest = {
  name: 'eludris-client',
  version,
  description: 'A typed client for Eludris, for Node and browsers.',
  type: 'module',
  exports: { '.': { types: './types/client/src/index.d.ts', default: './index.js' } },
  engines,
  sideEffects: false,
  // Node has had its own WebSocket only since version 22.
  dependencies: { hpke: dependencies.hpke, ws: dependencies.ws },
};

const folder = mkdtempSync(join(tmpdir(), 'eludris-client-'));
try {
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest, null, 2));
  copyFileSync(join(root, 'dist/client.js'), join(folder, 'index.js'));
  cpSync(join(root, 'dist/client'), join(folder, 'client'), { recursive: true });
  copyFileSync(join(root, 'docs/client.md'), join(folder, 'README.md'));
  cpSync(join(root, 'dist/types/plain'), join(folder, 'types'), { recursive: true });
  const destination = process.argv[2] ?? '.';
  execFileSync('npm', ['pack', '--silent', '--pack-destination', destination, folder], {
    stdio: 'inherit',
  });
} finally {
  rmSync(folder, { recursive: true });
}

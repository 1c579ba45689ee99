// npm runs this after an install in a checkout, before it packs, and when it installs from git.
import { bundleIfNeeded } from './bundle.js';
import { declareIfNeeded } from './declarations.js';
import { installIfNeeded, root } from './install.js';

const { npm_config_global: global, npm_config_install_links: installLinks } = process.env;

// npm would link the command to its temporary clone, delete the clone, and report success.
if (global === 'true' && installLinks !== 'true' && /_cacache.tmp.git-clone/.test(root)) {
  console.error(
    'npm cannot install Eludris globally from git this way. Use:\n\n' +
      '  npm install --global --install-links --allow-git=all --allow-scripts=better-sqlite3 <the same git URL>\n',
  );
  process.exit(1);
}

const canBuild = await import('esbuild').then(Boolean, () => false);
if (!canBuild) installIfNeeded('--ignore-scripts');
await bundleIfNeeded();
await declareIfNeeded();

import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, startInstance, tempFolder } from '@eludris/testing';

it('loads no package and no server code when it is imported', () => {
  const files = ['client.js', ...readdirSync('dist/client').map((name) => `client/${name}`)];
  const code = files.map((name) => readFileSync(`dist/${name}`, 'utf8')).join('\n');
  expect(code).not.toMatch(/(^import|^} from|^import .* from) "[^.]/m);
  // The bundler heads each module with its path.
  const sources = code.match(/^\/\/ (apps|libs|tools|node_modules)\/[\w-]+/gm);
  expect([...new Set(sources)].sort()).toEqual([
    '// libs/client',
    '// libs/encryption',
    '// libs/metadata',
    '// libs/todel',
  ]);
});

it('uploads from Node with progress', async () => {
  const instance = await startInstance();
  const bytes = randomBytes(3_000_000);
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'big.bin'), bytes);
  const script = `
    const { Client } = await import('${process.cwd()}/dist/client.js');
    const client = new Client('${instance.oprish.url}');
    const steps = [];
    const file = await client.upload(await fs.openAsBlob('big.bin'), {
      name: 'big.bin', private: true, onProgress: (fraction) => steps.push(fraction) });
    console.log(JSON.stringify({ steps, name: file.name, url: client.fileUrl(file) }));`;
  const { output } = await run(
    process.execPath,
    ['--no-warnings', '--input-type=module', '-e', script],
    { cwd },
  );
  const { steps, name, url } = JSON.parse(output);

  expect([name, steps.at(-1)]).toEqual(['big.bin', 1]);
  expect(steps.some((fraction) => fraction > 0.1 && fraction < 0.9)).toBe(true);
  expect(bytes.equals(Buffer.from(await (await fetch(url)).arrayBuffer()))).toBe(true);
});

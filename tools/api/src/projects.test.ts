import { existsSync, readdirSync, readFileSync } from 'node:fs';

const PROJECTS = ['apps', 'libs', 'tools']
  .flatMap((folder) => readdirSync(folder).map((name) => `${folder}/${name}`))
  .filter((root) => existsSync(`${root}/src`));

// A missing target or input fails nothing else: Nx would skip the task, or reuse a stale result.
test.each(PROJECTS)('%s has the Nx targets and inputs that its files call for', (root) => {
  const { targets } = JSON.parse(readFileSync(`${root}/project.json`, 'utf8'));
  const tests = readdirSync(`${root}/src`, { recursive: true })
    .filter((name) => /\.(test|e2e)\.ts$/.test(name))
    .map((name) => readFileSync(`${root}/src/${name}`, 'utf8'));
  const runsProduct = tests.some((text) => /startInstance|prepareInstance|dist\//.test(text));

  expect(Object.keys(targets)).toEqual(
    expect.arrayContaining(['lint', 'typecheck', ...(tests.length > 0 ? ['test'] : [])]),
  );
  // Without inputs of its own, a `test` target has the black-box ones.
  const inputs = targets.test?.inputs ?? ['blackBox'];
  expect({ runsProduct, inputs }).not.toEqual({
    runsProduct: true,
    inputs: expect.not.arrayContaining(['blackBox']),
  });
});

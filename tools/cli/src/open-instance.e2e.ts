import { readdirSync } from 'node:fs';
import { COMMAND, prepareInstance, run, tempFolder } from '@eludris/testing';

const refusal = (cause) => ({ status: 1, output: expect.stringContaining(cause) });

it('refuses to look at or change an instance that is not there, and makes none', async () => {
  const instance = await prepareInstance();
  const commands = [
    'users list',
    'reports',
    'users disable ada',
    'static remove a',
    'attachments remove 1',
    'backup a.tar.gz',
  ];
  for (const command of commands)
    expect(await instance.cli(command.split(' '))).toEqual(refusal('There is no instance here'));
  expect(await instance.cli(['static', 'add', '-'], { input: 'x' })).toEqual(refusal('--name'));
  expect(readdirSync(instance.folder)).toEqual(['Eludris.toml']);
});

it('has no doctor for an empty folder', async () => {
  const cwd = tempFolder();
  expect(await run(process.execPath, [COMMAND, 'doctor'], { cwd })).toEqual(
    refusal('There is no instance here'),
  );
  expect(readdirSync(cwd)).toEqual([]);
});

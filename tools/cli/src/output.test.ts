import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  COMMAND,
  describeWith,
  ok,
  run,
  startInstance,
  startWebsite,
  tempFolder,
} from '@eludris/testing';

/** Clears the screen in two ways, turns the text round, and starts a row of its own. */
const HOSTILE = 'a\x1b[2Jb\x9b2Jc\u202ed\u2028e\tf\r\nok    forged';
const ESCAPED = String.raw`a\u001b[2Jb\u009b2Jc\u202ed\u2028e\u0009f\u000d\u000aok    forged`;
const STEERING = /(?![\n\t])[\p{Cc}\p{Bidi_Control}\u2028]|^ok {4}forged/mu;

let instance;
beforeAll(async () => {
  instance = await startInstance({ deployed: false });
});

function expectEscaped({ output }) {
  expect(output).toContain(ESCAPED);
  expect(output).not.toMatch(STEERING);
}

it("keeps an award's reason in its cell, and unchanged in JSON", async () => {
  const admin = await instance.signUp();
  await instance.cli(['users', 'promote', admin.username]);
  await ok(admin.post('/admin/awards', { amount: 1, reason: HOSTILE, user_ids: [admin.id] }));

  const table = await instance.cli(['admin', 'log']);
  expectEscaped(table);
  const rows = table.output.trimEnd().split('\n');
  expect(rows.map((row) => row.split('\t').length)).toEqual([5, 5, 5]);

  const { output } = await instance.cli(['admin', 'log', '--json']);
  expect(output).not.toMatch(STEERING);
  expect(JSON.parse(output).at(-1).note).toContain(HOSTILE);
});

it("escapes another server's words, in an error and in a finding", async () => {
  const { url, port } = await startWebsite((_request, response) =>
    response.end(JSON.stringify({ service: 'oprish', reason: HOSTILE })),
  );
  expectEscaped(await instance.cli(['health', 'oprish'], { env: { OPRISH_PORT: `${port}` } }));

  const settings = join(tempFolder(), 'Eludris.toml');
  writeFileSync(
    settings,
    `instance_name = "Test"\noprish.url = "${url}"\noutbound.enabled = false`,
  );
  const doctor = await instance.cli(['doctor'], { env: { ELUDRIS_CONF: settings } });
  expectEscaped(doctor);
  expect(doctor.output).toMatch(/^FAIL {2}oprish .*\n +Fix: /m);
});

it.each([
  ['an unknown command', [HOSTILE]],
  ['a path', ['static', 'add', HOSTILE]],
])('escapes %s that it was given', async (_what, args) => {
  expectEscaped(await instance.cli(args));
});

it('escapes a crash, and what a dependency prints', async () => {
  const text = JSON.stringify(HOSTILE);
  const script = `process.once('beforeExit', () => {
    console.warn(${text});
    throw new Error(${text}, { cause: new Error('Deeper') });
  })`;
  const env = { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(script)}` };
  const outcome = await instance.cli(['health'], { env });
  expect(outcome.output).not.toMatch(STEERING);
  expect(outcome.output.split('\n')).toEqual(
    expect.arrayContaining([
      ESCAPED,
      `Error: ${ESCAPED}`,
      expect.stringMatching(/^ {4}at /),
      'Caused by Error: Deeper',
    ]),
  );
  expect(outcome.status).toBe(1);
});

it("lists a config's faults one to a line", async () => {
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'Eludris.toml'), 'instance_name = "Test"\n"a\\nb" = 1\nother = 2');
  const { output } = await run(process.execPath, [COMMAND, 'health'], { cwd });
  expect(output.split('\n')).toEqual([
    expect.stringContaining(String.raw`a\u000ab is not a setting`),
    expect.stringContaining('other is not a setting'),
    '',
  ]);
});

it("escapes the containers' logs", async () => {
  const cwd = tempFolder();
  writeFileSync(join(cwd, '.env'), 'ELUDRIS_PACKAGE=/');
  writeFileSync(join(cwd, 'docker-compose.yml'), '');
  const script = `#!/bin/sh\nprintf 'out\\033[2J\\tone\\n'; printf 'err\\302\\233\\n' >&2`;
  writeFileSync(join(cwd, 'docker'), script, { mode: 0o755 });
  const { output } = await run(process.execPath, [COMMAND, 'logs'], { cwd, env: { PATH: cwd } });
  expect(output.split('\n').sort()).toEqual(['', 'err\\u009b', 'out\\u001b[2J\tone']);
});

describeWith(['script'], 'on a terminal', () => {
  const onTerminal = (args) =>
    run('script', ['-qec', `"${process.execPath}" "${COMMAND}" ${args}`, '/dev/null'], {
      cwd: instance.folder,
    });

  it('rewrites its line of progress', async () => {
    const { status, output } = await onTerminal('backup all.tar.gz');
    expect([status, output]).toEqual([0, expect.stringContaining('0 rows\x1b[K\r')]);
  });

  it('does not print a backup', async () => {
    const { status, output } = await onTerminal('backup -');
    expect([status, output]).toEqual([1, expect.stringContaining('is a terminal')]);
  });
});

import { createLogger } from './index';

const MESSAGE = 'Oh \x1b[2J\x9b\u202e\nno';

function logged(isTTY) {
  let text = '';
  const log = createLogger({ logLevel: 'info' }, { isTTY, write: (line) => (text += line) });
  const err = Object.assign(new Error('Refused\n    at forged'), {
    sql: 'hunter2',
    command: { args: ['hunter2'] },
  });
  log.debug('Too fine');
  log.error({ err }, MESSAGE);
  return text;
}

it('writes JSON for programs, without what drivers attach to errors', () => {
  expect(logged(false)).toMatch(/^[ -~]+\n$/);
  expect(JSON.parse(logged(false))).toEqual({
    level: 'error',
    time: expect.any(String),
    msg: MESSAGE,
    err: { message: 'Refused\n    at forged', stack: expect.any(String) },
  });
});

it('writes plain text to a terminal, without escapes', () => {
  const [entry, error, frame] = logged(true).split('\n');
  expect(entry.replace(/^\d\d:\d\d:\d\d /, '')).toBe(
    String.raw`error Oh \u001b[2J\u009b\u202e\u000ano`,
  );
  expect(error).toBe(String.raw`Error: Refused\u000a    at forged`);
  expect(frame).toMatch(/^ {4}at logged /);
});

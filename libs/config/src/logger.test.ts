import { createLogger } from './index';

function logged(isTTY) {
  let text = '';
  const log = createLogger({ logLevel: 'info' }, { isTTY, write: (line) => (text += line) });
  const err = Object.assign(new Error('Refused'), {
    sql: 'hunter2',
    command: { args: ['hunter2'] },
  });
  log.debug('Too fine');
  log.error({ err }, 'Oh \x1b[2Jno');
  return text;
}

it('writes JSON for programs, without what drivers attach to errors', () => {
  expect(JSON.parse(logged(false))).toEqual({
    level: 'error',
    time: expect.any(String),
    msg: 'Oh \x1b[2Jno',
    err: { message: 'Refused', stack: expect.any(String) },
  });
});

it('writes plain text to a terminal, without escapes', () => {
  expect(logged(true)).toMatch(/^\d\d:\d\d:\d\d error Oh \?\[2Jno\nError: Refused\n/);
});
